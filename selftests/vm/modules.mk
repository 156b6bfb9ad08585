# SPDX-License-Identifier: GPL-2.0
#
#   make module-KERNEL   build/kernel/KERNEL/kmod/blkgen.ko, for a kernel of selftests/vm/kernel
#   make guest-KERNEL    that, and everything else that a guest runs
#
# Kbuild writes beside the sources, so each kernel gets its own tree of links to them.

GUEST_KERNELS := 6.1 6.12 6.1-rt 6.12-rt debug

module_sources = $(filter-out %.mod.c,$(wildcard $(foreach folder,$1, \
	$(addprefix $(folder)/,Kbuild *.[ch] */Kbuild */*.[ch]))))
MODULE_SOURCES := $(wildcard Kbuild) $(call module_sources,kmod uapi)

# $(call kbuild,KERNEL,TREE,SOURCES,FOLDER IN THE TREE,ARGUMENTS)
define kbuild
$(call announce,KBUILD)
$(Q)mkdir -p $2 && find $2 -xtype l -delete
$(Q)for file in $3; do [ -L $2/$$file ] || \
	{ mkdir -p $2/$$(dirname $$file) && ln -s "$(CURDIR)/$$file" $2/$$file; }; done
+$(Q)kernel=$$(selftests/vm/kernel $1) && $(MAKE) -s -C "$$kernel/build" M="$(CURDIR)/$2$4" $5 modules
$(Q)touch -c $@
endef

build/kernel/%/kmod/blkgen.ko: $(MODULE_SOURCES) build/kernel/%/release
	$(call kbuild,$*,build/kernel/$*,$(MODULE_SOURCES))

.PHONY: $(GUEST_KERNELS:%=module-%) $(GUEST_KERNELS:%=guest-%)
$(GUEST_KERNELS:%=module-%): module-%: build/kernel/%/kmod/blkgen.ko
$(GUEST_KERNELS:%=guest-%): guest-%: $(if $(wildcard Kbuild),module-%) $(KERNEL_TEST_HELPERS) \
	$(if $(wildcard tools/blkgen/main.c),build/blkgen) \
	$(if $(wildcard tools/report/main.c),build/blkgen-report)

# Changes when the cache holds another kernel under the same name.
build/kernel/%/release: FORCE
	@mkdir -p $(@D)
	@kernel=$$(selftests/vm/kernel $*) && { cmp -s "$$kernel/release" $@ || cp "$$kernel/release" $@; }
