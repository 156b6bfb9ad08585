/* SPDX-License-Identifier: GPL-2.0 */
/* The sockets to the module, and one request at a time over them. */
#ifndef BLKGEN_MODULE_LINK_H
#define BLKGEN_MODULE_LINK_H

#include <netlink/attr.h>
#include <netlink/msg.h>

#include "lib/util.h"
#include "uapi/blkgen.h"

struct module;

/* Returns EXIT_DONE, or EXIT_CANNOT_RUN with what to do about it in @error. */
int module_connect(struct module **result, struct error *error);
/* Ends the session, if this is its socket. */
void module_close(struct module *module);

/* Becomes readable when the module has news. Call module_clear_news() before pulling it. */
int module_news_fd(const struct module *module);
void module_clear_news(struct module *module);

/* A message with room for any request's attributes. */
struct nl_msg *module_request(const struct module *module, enum blkgen_cmd command);
/*
 * Sends and frees @request. Returns 0, or a negative errno with the module's reason in @error.
 * With @attrs, it expects a reply and parses it there; the reply lasts until the next call.
 */
int module_call(struct module *module, struct nl_msg *request, struct nlattr **attrs, int max_attr,
		struct error *error);
/* The attributes of the last reply, for those that repeat. */
struct nlattr *module_reply(const struct module *module, int *length);

#endif
