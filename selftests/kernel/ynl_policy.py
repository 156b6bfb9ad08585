#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Usage: ynl_policy.py SPEC NLCTRL-SPEC

Prints each difference between SPEC and the commands and policies that the loaded module has
registered, and fails if there is one.
"""
import sys

from lib import SpecFamily, YnlFamily

KERNEL_NAMES = {"min": "min-value-u", "max": "max-value-u",
                "min-len": "min-length", "max-len": "max-length"}


def expected_policy(spec, attribute):
    policy = {"type": "nul-string" if attribute.type == "string" else attribute.type}
    enum = spec.consts.get(attribute.get("enum"))
    if enum and enum.type == "flags":
        return policy | {"mask": enum.get_mask()}
    if attribute.type in ("u32", "u64"):
        most = max(enum.entries_by_val) if enum else 2**int(attribute.type[1:]) - 1
        policy |= {"min-value-u": 0, "max-value-u": most}
    for check, limit in attribute.get("checks", {}).items():
        policy[KERNEL_NAMES[check]] = spec.consts[limit]["value"] if limit in spec.consts else limit
    return policy


def registered_policies(nlctrl, name):
    """By command and attribute number."""
    replies = nlctrl.dump("getpolicy", {"family-name": name})
    tables = {}
    for policy in (reply["policy"] for reply in replies if "policy" in reply):
        # 6.12's nlctrl.yaml has the numbers of these two attributes the wrong way round.
        if "pad" in policy:
            policy["mask"] = int.from_bytes(policy.pop("pad"), sys.byteorder)
        table = tables.setdefault(policy.pop("policy-id"), {})
        table[policy.pop("attr-id")] = policy
    return {op["op-id"]: tables.get(op["do"], {})
            for op in (reply["op-policy"] for reply in replies if "op-policy" in reply)}


def differences(spec, nlctrl):
    registered = registered_policies(nlctrl, spec.name)
    for op in spec.ops.values():
        names = op["do"].get("request", {}).get("attributes", [])
        want = {op.attr_set[name].value: expected_policy(spec, op.attr_set[name]) for name in names}
        got = registered.pop(op.value, None)
        if want != got:
            yield f"{op.name}:\n  spec   {want}\n  module {got}"
    yield from (f"command {number} is only in the module" for number in registered)


if __name__ == "__main__":
    families = (SpecFamily(sys.argv[1], schema_path=""),
                YnlFamily(sys.argv[2], schema="", process_unknown=True))
    sys.exit("\n".join(differences(*families)) or None)
