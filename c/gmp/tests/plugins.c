// With -DPLUGIN, a module that brings a GMP and an allocator of its own. Without, a program that has no GMP,
// and loads the modules that its arguments name as an interpreter would.
#include <dlfcn.h>
#include <gmp.h>

#include "../../common.h"

#ifdef PLUGIN

// Blocks are taken from here in turn, so each shows whose it is.
static _Alignas(16) char arena[1 << 24];
static size_t used;

static int is_ours(const void *block) { return (uintptr_t)block - (uintptr_t)arena < used; }

static void *allocate(size_t bytes) {
    void *block = arena + used;
    used += (bytes + 15) / 16 * 16;
    REQUIRE(used <= sizeof arena);
    return block;
}

static void *reallocate(void *block, size_t old, size_t new) {
    REQUIRE(is_ours(block));
    return memcpy(allocate(new), block, old < new ? old : new);
}

static void deallocate(void *block, size_t bytes) { REQUIRE(is_ours(block) && bytes); }

void run(void) {
    mp_set_memory_functions(allocate, reallocate, deallocate);
    for (unsigned long exponent = 50; exponent <= 50000; exponent *= 1000) {
        mpz_t x, y, product, truncated, exact;
        mpz_inits(x, y, product, truncated, exact, NULL);
        mpz_ui_pow_ui(x, 3, exponent);
        mpz_ui_pow_ui(y, 5, exponent);
        mpz_ui_pow_ui(product, 15, exponent);
        mpz_tdiv_q(truncated, product, x);
        mpz_divexact(exact, product, y);
        REQUIRE(!mpz_cmp(truncated, y) && is_ours(mpz_limbs_read(truncated)));
        REQUIRE(!mpz_cmp(exact, x) && is_ours(mpz_limbs_read(exact)));
    }
}

#else

int main(int count, char **paths) {
    REQUIRE(!dlerror());
    for (int round = 0; round < 2; round++) {
        for (int i = 1; i < count; i++) {
            void *module = dlopen(paths[i], RTLD_NOW | RTLD_LOCAL);
            REQUIRE(module);
            ((void (*)(void))dlsym(module, "run"))();
        }
    }
}

#endif
