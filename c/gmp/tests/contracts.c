// Prints a digest of all that GMP's manual promises about each call. It must be the same with and without us.
// Each argument is a size in limbs.
#include <gmp.h>

#include "../../common.h"

enum { RANDOM, ONES, POWER, RUNS, PATTERNS };
static const mp_limb_t FENCE = 0x5a5a5a5a5a5a5a5a;

static void show(const char *what, const void *data, size_t bytes) {
    uint64_t digest = 0;
    for (size_t i = 0; i < bytes; i++) digest = (digest ^ ((const unsigned char *)data)[i]) * 0x100000001b3 + 1;
    printf("%s %zu %016lx\n", what, bytes, digest);
}

static void show_limbs(const char *what, const mp_limb_t *limbs, mp_size_t n) { show(what, limbs, n * sizeof *limbs); }

static void show_integer(const char *what, const mpz_t value) {
    printf("%d ", mpz_sgn(value));
    show_limbs(what, mpz_limbs_read(value), mpz_size(value));
}

// Room for n limbs between two fences, which `release` looks at.
static mp_limb_t *room(mp_size_t n) {
    mp_limb_t *block = malloc((n + 3) * sizeof *block);
    for (mp_size_t i = 0; i < n + 3; i++) block[i] = FENCE;
    block[0] = n;
    return block + 2;
}

static void release(mp_limb_t *limbs) {
    REQUIRE(limbs[-1] == FENCE && limbs[limbs[-2]] == FENCE);
    free(limbs - 2);
}

static mp_limb_t *copy(const mp_limb_t *limbs, mp_size_t n) { return memcpy(room(n), limbs, n * sizeof *limbs); }

// Its top limb is not zero.
static mp_limb_t *operand(mp_size_t n, int pattern) {
    mp_limb_t *limbs = room(n);
    for (mp_size_t i = 0; i < n; i++) {
        mp_limb_t word = random_word();
        limbs[i] = pattern == RANDOM ? word : pattern == ONES ? ~0ul : pattern == POWER ? 0 : word % 3 ? 0 : ~0ul;
    }
    limbs[n - 1] += limbs[n - 1] == 0;
    return limbs;
}

static void products(const mp_limb_t *x, mp_size_t xn, const mp_limb_t *y, mp_size_t yn) {
    mp_limb_t *r = room(xn + yn);
    printf("%lx ", mpn_mul(r, x, xn, y, yn));
    show_limbs("mul", r, xn + yn);
    printf("%lx ", mpn_mul(r, x, xn, x, yn));
    show_limbs("mul by its own low part", r, xn + yn);
    release(r);
    r = room(2 * yn);
    mpn_mul_n(r, x, y, yn);
    show_limbs("mul_n", r, 2 * yn);
    mpn_sqr(r, x, yn);
    show_limbs("sqr", r, 2 * yn);
    release(r);
}

static void division(const mp_limb_t *n, mp_size_t nn, const mp_limb_t *d, mp_size_t dn) {
    for (int in_place = 0; in_place < 2; in_place++) {
        mp_limb_t *q = room(nn - dn + 1);
        mp_limb_t *r = in_place ? copy(n, nn) : room(dn);
        mpn_tdiv_qr(q, r, 0, in_place ? r : n, nn, d, dn);
        show_limbs("quotient", q, nn - dn + 1);
        show_limbs("remainder", r, dn);
        release(q);
        release(r);
    }
}

static void root(const mp_limb_t *x, mp_size_t n) {
    for (int in_place = 0; in_place < 2; in_place++) {
        mp_limb_t *s = room((n + 1) / 2);
        mp_limb_t *r = in_place ? copy(x, n) : room(n);
        show_limbs("rest of the root", r, mpn_sqrtrem(s, r, in_place ? r : x, n));
        show_limbs("root", s, (n + 1) / 2);
        mpn_zero(s, (n + 1) / 2);
        printf("%d ", mpn_sqrtrem(s, NULL, x, n) != 0);
        show_limbs("root alone", s, (n + 1) / 2);
        release(s);
        release(r);
    }
}

static void gcds(const mp_limb_t *x, mp_size_t xn, const mp_limb_t *y, mp_size_t yn) {
    mp_limb_t *u = copy(x, xn), *v = copy(y, yn), *g = room(yn), *s = room(yn + 1);
    mp_size_t sn;
    show_limbs("gcdext", g, mpn_gcdext(g, s, &sn, u, xn, v, yn));
    printf("%ld ", sn);
    show_limbs("cofactor", s, labs(sn));
    mpn_copyi(u, x, xn);
    mpn_copyi(v, y, yn);
    // One operand must be odd, and older versions want that to be the second.
    v[0] |= 1;
    if (x[xn - 1]) show_limbs("gcd", g, mpn_gcd(g, u, xn, v, yn));
    release(u), release(v), release(g), release(s);
}

static void digits(const mp_limb_t *x, mp_size_t n, int base) {
    // The most digits of n limbs, and one more.
    mp_limb_t *ones = operand(n, ONES);
    size_t most = mpn_sizeinbase(ones, n, base) + 1;
    mp_limb_t *text_room = room(most / 8 + 1), *u = copy(x, n), *back = room(n + 2);
    unsigned char *text = (unsigned char *)text_room;
    size_t len = mpn_get_str(text, base, u, n);
    while (!*text) text++, len--;
    show("digits", text, len);
    show_limbs("parsed", back, mpn_set_str(back, text, len, base));
    // With leading zeros the result may have zeros on top.
    for (size_t zeros = 1; zeros <= len; zeros += len / 2 + 1) {
        memset(text, 0, zeros == 1 ? 1 : len);
        mp_size_t rn = mpn_set_str(back, text, len, base);
        while (rn && !back[rn - 1]) rn--;
        show_limbs("parsed after zeros", back, rn);
    }
    release(ones), release(text_room), release(u), release(back);
}

// Each sign and each aliasing, with a quotient that must grow and one that need not.
static void quotients(void (*divide)(mpz_ptr, mpz_srcptr, mpz_srcptr), const mpz_t n, const mpz_t d) {
    for (int variant = 0; variant < 8; variant++) {
        mpz_t q, a, b;
        mpz_init(q), mpz_init_set(a, n), mpz_init_set(b, d);
        if (variant & 1) mpz_neg(a, a);
        if (variant % 3 == 1) mpz_neg(b, b);
        if (variant == 1) mpz_set(q, a);
        mpz_ptr target = variant < 2 ? q : variant < 4 ? a : variant < 7 ? b : a;
        divide(target, a, variant == 7 ? a : b);
        show_integer("q", q), show_integer("n", a), show_integer("d", b);
        mpz_clears(q, a, b, NULL);
    }
}

#define LIMBS(value) mpz_limbs_read(value), mpz_size(value)

static void integers(const mpz_t x, const mpz_t y) {
    mpz_t a, b;
    mpz_inits(a, b, NULL);
    quotients(mpz_tdiv_q, x, y);
    mpz_mul(a, x, y);
    quotients(mpz_divexact, a, y);
    // The exceptional cofactors: y divides a, and b is twice the gcd.
    gcds(LIMBS(a), LIMBS(y));
    gcds(LIMBS(y), LIMBS(y));
    mpz_mul_2exp(a, a, 1), mpz_add(a, a, y), mpz_mul_2exp(b, y, 1);
    gcds(LIMBS(a), LIMBS(b));
    // The largest remainder.
    mpz_sub_ui(a, a, 1);
    division(LIMBS(a), LIMBS(y));
    quotients(mpz_tdiv_q, a, y);
    // A square and its neighbours, one of which has the same lowest limb.
    mpz_mul(a, x, x);
    root(LIMBS(a));
    mpz_sub_ui(b, a, 1);
    if (mpz_sgn(b)) root(LIMBS(b));
    mpz_set_ui(b, 1), mpz_mul_2exp(b, b, 64), mpz_add(b, a, b);
    root(LIMBS(b));
    mpz_clears(a, b, NULL);
}

// The host's allocator, which knows its own blocks and their sizes.
static void *allocate(size_t bytes) {
    size_t *block = malloc(bytes + 16);
    block[0] = FENCE, block[1] = bytes;
    return block + 2;
}

static void deallocate(void *data, size_t bytes) {
    size_t *block = (size_t *)data - 2;
    REQUIRE(block[0] == FENCE && block[1] == bytes);
    memset(block, 0xee, bytes + 16);
    free(block);
}

static void *reallocate(void *data, size_t old, size_t new) {
    void *moved = memcpy(allocate(new), data, old < new ? old : new);
    deallocate(data, old);
    return moved;
}

int main(int count, char **sizes) {
    static const int BASES[] = {10, 3, 36, 10, 16, 37, 255, 7};
    int turn = 0;
    mp_set_memory_functions(allocate, reallocate, deallocate);
    for (int i = 1; i < count; i++) {
        mp_size_t yn = atol(sizes[i]);
        mp_size_t lengths[] = {yn, 2 * yn - 1, 2 * yn, 3 * yn + 2};
        for (int pattern = 0; pattern < PATTERNS; pattern++) {
            mp_size_t xn = lengths[(pattern + i) % 4];
            mp_limb_t *x = operand(xn, pattern), *y = operand(yn, i % 2 ? pattern : RANDOM);
            mpz_t a, b;
            printf("%ld by %ld limbs, pattern %d\n", xn, yn, pattern);
            root(x, xn);
            digits(x, xn, BASES[turn++ % 8]);
            integers(mpz_roinit_n(a, x, xn), mpz_roinit_n(b, y, yn));
            // The longer operand may have zeros on top, or be zero.
            for (int zeros = 0; zeros < 3; zeros++) {
                if (zeros) mpn_zero(x + (zeros == 1 ? xn / 2 : 0), xn - xn / 2);
                products(x, xn, y, yn);
                division(x, xn, y, yn);
                if (!zeros) gcds(x, xn, y, yn);
                show_limbs("x", x, xn), show_limbs("y", y, yn);
            }
            release(x), release(y);
        }
    }
}
