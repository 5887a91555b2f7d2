/* dynlist, syncprov, unique and others parse filters for themselves and hand them to test_filter,
 * which calls nothing that could see a filter whole. A module reaches that function through a slot
 * that the dynamic linker fills in, so ours is put there. No code is changed. */
#include "slapd/import_hook.h"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include "slapd/config_hook.h"

#if __ELF_NATIVE_CLASS == 64
#define SYMBOL_OF ELF64_R_SYM
#else
#define SYMBOL_OF ELF32_R_SYM
#endif

static filter_test *test_in_module;
static void (*announce_module)(void);
static ConfigDriver *slapd_load_handler;

struct object {
    const struct dl_phdr_info *info;
    const ElfW(Dyn) * dynamic;
    size_t slots, redirected;
};

static void *at_address(uintptr_t address)
{
    return (void *)address; /* NOLINT(performance-no-int-to-ptr) */
}

static const ElfW(Phdr) *
    segment_at(const struct dl_phdr_info *info, unsigned type, uintptr_t address)
{
    for (const ElfW(Phdr) *segment = info->dlpi_phdr; segment < info->dlpi_phdr + info->dlpi_phnum;
         segment++)
        if (segment->p_type == type &&
            address - (info->dlpi_addr + segment->p_vaddr) < segment->p_memsz)
            return segment;
    return NULL;
}

static uintptr_t dynamic_number(const struct object *object, int tag)
{
    const ElfW(Dyn) *item = object->dynamic;
    while (item->d_tag != DT_NULL && item->d_tag != tag)
        item++;
    return item->d_tag == tag ? item->d_un.d_val : 0;
}

/* Some dynamic linkers leave these as offsets. NULL unless it lies in the object. */
static const void *dynamic_table(const struct object *object, int tag)
{
    uintptr_t address = dynamic_number(object, tag);
    if (address && !segment_at(object->info, PT_LOAD, address))
        address += object->info->dlpi_addr;
    return address && segment_at(object->info, PT_LOAD, address) ? at_address(address) : NULL;
}

/* The dynamic linker protects whole pages only, from the first of the stretch. */
static bool is_protected(const struct dl_phdr_info *info, uintptr_t address, uintptr_t page_size)
{
    const ElfW(Phdr) *fixed = segment_at(info, PT_GNU_RELRO, address);
    return fixed && address < ((info->dlpi_addr + fixed->p_vaddr + fixed->p_memsz) & -page_size);
}

static bool redirect(const struct dl_phdr_info *info, uintptr_t address)
{
    const ElfW(Phdr) *segment = segment_at(info, PT_LOAD, address);
    if (!segment || !(segment->p_flags & PF_W) || address % sizeof(filter_test *) != 0)
        return false;
    filter_test **slot = at_address(address);
    if (*slot == test_in_module)
        return true;
    /* Until its first call, a lazily bound slot points into its own module. */
    if (*slot != test_filter && !segment_at(info, PT_LOAD, (uintptr_t)*slot))
        return false;
    uintptr_t page_size = (uintptr_t)sysconf(_SC_PAGESIZE);
    void *page = at_address(address & -page_size);
    bool is_read_only = is_protected(info, address, page_size);
    if (is_read_only && mprotect(page, page_size, PROT_READ | PROT_WRITE) != 0)
        return false;
    *slot = test_in_module;
    if (is_read_only)
        (void)mprotect(page, page_size, PROT_READ);
    return true;
}

/* Both forms of relocation begin alike. */
static void redirect_in_table(struct object *object, int tag, int size_tag, size_t stride)
{
    const char *table = dynamic_table(object, tag), *names = dynamic_table(object, DT_STRTAB);
    const ElfW(Sym) *symbols = dynamic_table(object, DT_SYMTAB);
    size_t size = table && names && symbols ? dynamic_number(object, size_tag) : 0;
    for (size_t offset = 0; offset + stride <= size; offset += stride) {
        const ElfW(Rel) *relocation = (const void *)(table + offset);
        if (strcmp(names + symbols[SYMBOL_OF(relocation->r_info)].st_name, "test_filter") != 0)
            continue;
        object->slots++;
        object->redirected +=
            redirect(object->info, object->info->dlpi_addr + relocation->r_offset);
    }
}

/* False if the object calls test_filter in a way that cannot be redirected. */
static bool redirect_object(const struct dl_phdr_info *info)
{
    struct object object = {.info = info};
    for (size_t i = 0; i < info->dlpi_phnum; i++)
        if (info->dlpi_phdr[i].p_type == PT_DYNAMIC)
            object.dynamic = at_address(info->dlpi_addr + info->dlpi_phdr[i].p_vaddr);
    if (!object.dynamic || segment_at(info, PT_LOAD, (uintptr_t)test_filter))
        return false;
    bool has_addends = dynamic_number(&object, DT_PLTREL) == DT_RELA;
    redirect_in_table(&object, DT_JMPREL, DT_PLTRELSZ,
                      has_addends ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel)));
    redirect_in_table(&object, DT_RELA, DT_RELASZ, sizeof(ElfW(Rela)));
    redirect_in_table(&object, DT_REL, DT_RELSZ, sizeof(ElfW(Rel)));
    return object.redirected == object.slots;
}

struct wanted_object {
    uintptr_t address;
    bool is_covered;
};

static int redirect_if_wanted(struct dl_phdr_info *info, size_t size, void *context)
{
    struct wanted_object *wanted = context;
    (void)size;
    if (!segment_at(info, PT_LOAD, wanted->address))
        return 0;
    wanted->is_covered =
        !segment_at(info, PT_LOAD, (uintptr_t)redirect_if_wanted) && redirect_object(info);
    return 1;
}

/* An overlay's name is a constant of the module that holds it. */
bool import_hook_covers(const slap_overinst *overlay)
{
    struct wanted_object wanted = {(uintptr_t)overlay->on_bi.bi_type, false};
    dl_iterate_phdr(redirect_if_wanted, &wanted);
    return wanted.is_covered;
}

static void redirect_overlays(void)
{
    for (slap_overinst *overlay = overlay_next(NULL); overlay; overlay = overlay_next(overlay))
        import_hook_covers(overlay);
}

static int handle_load(ConfigArgs *c)
{
    int result = slapd_load_handler(c);
    if (config_is_adding(c)) {
        redirect_overlays();
        announce_module();
    }
    return result;
}

bool import_hook_start(filter_test *test, void (*after_load)(void))
{
    test_in_module = test;
    announce_module = after_load;
    redirect_overlays();
    return config_hook("moduleload", handle_load, &slapd_load_handler);
}
