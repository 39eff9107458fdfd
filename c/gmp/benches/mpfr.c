// Prints the seconds that MPFR takes for each job. `programs` runs it.
#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define TIME(name, repeats, job) \
    do { \
        clock_t start = clock(); \
        for (int i = 0; i < repeats; i++) job; \
        printf("MPFR %s\t%g\n", name, (double)(clock() - start) / CLOCKS_PER_SEC); \
    } while (0)

int main(void) {
    mpfr_t x, y, z, a, b;
    mpfr_exp_t exponent;
    mpfr_inits2(3321929, x, y, z, NULL);
    mpfr_inits2(320, a, b, NULL);
    TIME("pi, 10^6 digits", 1, mpfr_const_pi(x, MPFR_RNDN));
    TIME("square root", 5, mpfr_sqrt(y, x, MPFR_RNDN));
    TIME("product", 10, mpfr_mul(z, x, y, MPFR_RNDN));
    TIME("quotient", 5, mpfr_div(z, x, y, MPFR_RNDN));
    TIME("printing", 1, mpfr_free_str(mpfr_get_str(NULL, &exponent, 10, 0, x, MPFR_RNDN)));
    TIME("exp", 1, mpfr_exp(z, y, MPFR_RNDN));
    mpfr_set(a, x, MPFR_RNDN);
    TIME("exp, 96 digits", 30000, mpfr_exp(b, a, MPFR_RNDN));
}
