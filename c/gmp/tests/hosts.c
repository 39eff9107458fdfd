// What a program may do around and during our calls. The argument names a scenario.
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fenv.h>
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#include <gmp.h>

#include "../../common.h"

// The function on one limb is GMP's own, so it is an independent check.
static mp_limb_t residue(const mp_limb_t *x, mp_size_t n) { return mpn_mod_1(x, n, 0xffffffffffffffc5); }

struct work {
    mp_size_t n;
    mp_limb_t *x, *y, *product, *quotient;
};

static struct work work_of(mp_size_t n) {
    return (struct work){n, random_limbs(n), random_limbs(n), random_limbs(2 * n), random_limbs(n + 1)};
}

// Multiplies, and divides in place. Neither the test nor GMP allocates, so it may be left at any point.
static void run(const struct work *w) {
    mpn_mul_n(w->product, w->x, w->y, w->n);
    unsigned __int128 expected = (unsigned __int128)residue(w->x, w->n) * residue(w->y, w->n);
    REQUIRE(residue(w->product, 2 * w->n) == expected % 0xffffffffffffffc5);
    mpn_tdiv_qr(w->quotient, w->product, 0, w->product, 2 * w->n, w->y, w->n);
    REQUIRE(!mpn_cmp(w->quotient, w->x, w->n) && mpn_zero_p(w->product, w->n));
}

static void *busy(void *work) {
    for (;;) run(work);
    return work;
}

static pthread_t spawn(void *(*body)(void *), void *argument, size_t stack) {
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    if (stack) REQUIRE(!pthread_attr_setstacksize(&attributes, stack));
    REQUIRE(!pthread_create(&thread, &attributes, body, argument));
    return thread;
}

static void set_timer(long first, long period) {
    struct itimerval timer = {{0, period}, {0, first}};
    setitimer(ITIMER_REAL, &timer, NULL);
}

static sigjmp_buf target;
static pthread_t main_thread;
static volatile sig_atomic_t ticks;

static void jump(int signal) {
    REQUIRE(pthread_equal(pthread_self(), main_thread));
    siglongjmp(target, signal);
}

static void tick(int signal) { ticks += signal == SIGALRM; }

static sem_t ping, pong;

// Linux may give a signal to a thread that is still starting, or still waking for the signal before. One that
// has answered is past both.
static void *echo(void *unused) {
    for (;;) {
        if (!sem_wait(&ping)) sem_post(&pong);
    }
    return unused;
}

static void await_echo(void) {
    sem_post(&ping);
    while (sem_wait(&pong)) continue;
}

static void *echo_and_work(void *work) { return run(work), sem_post(&pong), busy(work); }

// Leaves calls at random moments, and the next must be right.
static void leave_calls(int has_echo) {
    static struct work work;
    work = work_of(300);
    signal(SIGALRM, jump);
    for (ticks = 0; ticks < 300; ticks++) {
        if (has_echo) await_echo();
        if (!sigsetjmp(target, 1)) {
            set_timer(1 + random_word() % 500, 0);
            busy(&work);
        }
    }
    run(&work);
    REQUIRE(signal(SIGALRM, SIG_DFL) == jump);
}

static void jumps(void) { leave_calls(0); }

// An idle thread must not get the signals that the main one defers.
static void jumps_beside_a_thread(void) {
    spawn(echo, NULL, 0);
    leave_calls(1);
}

// Nor must a worker take one from a main thread that is slow to wake, as it is here until the child ends.
static void jumps_beside_a_worker(void) {
    static struct work work;
    work = work_of(300);
    spawn(echo_and_work, &work, 0);
    await_echo();
    signal(SIGALRM, jump);
    if (sigsetjmp(target, 1)) return;
    if (!vfork()) kill(getppid(), SIGALRM), usleep(200000), _exit(0);
    for (;;) pause();
}

// A long call makes way at once. This one would take far longer than the test is given.
static void long_jump(void) {
    static struct work work;
    work = work_of(4000000);
    work.y[0] |= 1;
    signal(SIGALRM, jump);
    if (!sigsetjmp(target, 1)) {
        set_timer(100000, 0);
        mpn_gcd(work.product, work.x, work.n, work.y, work.n);
        REQUIRE(!"the handler ran");
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    REQUIRE(usage.ru_utime.tv_sec < 5);
    work.n = 300;
    run(&work);
}

// A handler that returns, as a timer's does, neither spoils a call nor starves it.
static void timer(void) {
    struct work work = work_of(20000);
    signal(SIGALRM, tick);
    set_timer(1000, 1000);
    do run(&work);
    while (!ticks);
}

static void forks(void) {
    static struct work theirs;
    struct work ours = work_of(3000);
    theirs = work_of(300);
    spawn(busy, &theirs, 0);
    for (int i = 0; i < 10; i++) {
        int status;
        if (i == 5) run(&ours);
        if (!fork()) run(&ours), _exit(0);
        REQUIRE(wait(&status) > 0 && status == 0);
    }
}

static void *cancellable(void *work) {
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);
    return busy(work);
}

// gp cancels its workers so on Ctrl-C.
static void cancellation(void) {
    struct work work = work_of(300);
    for (int i = 0; i < 50; i++) {
        pthread_t thread = spawn(cancellable, &work, 0);
        usleep(random_word() % 2000);
        pthread_cancel(thread);
        pthread_join(thread, NULL);
    }
    run(&work);
}

static void *once(void *work) { return run(work), work; }

static void stacks(void) {
    struct work work = work_of(300);
    for (size_t bytes = 48 << 10; bytes < 4 << 20; bytes += bytes / 8) pthread_join(spawn(once, &work, bytes), NULL);
}

// The host's rounding mode, traps, errno and blocked signals neither harm a call nor change.
static void state(void) {
    struct work work = work_of(1000);
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGINT);
    sigprocmask(SIG_SETMASK, &blocked, NULL);
    raise(SIGINT);
    fesetround(FE_UPWARD);
    feenableexcept(FE_INEXACT);
    int traps = fegetexcept();
    errno = EDOM;
    run(&work);
    REQUIRE(errno == EDOM && fegetround() == FE_UPWARD && fegetexcept() == traps);
    fedisableexcept(FE_INEXACT);
    sigprocmask(SIG_SETMASK, NULL, &blocked);
    REQUIRE(sigismember(&blocked, SIGINT) && !sigismember(&blocked, SIGALRM));
}

// From a limit under which only GMP fits to one under which we do.
static void memory(void) {
    struct work work = work_of(3000);
    for (rlim_t spare = 512 << 10; spare < 16 << 20; spare += spare / 2) {
        unsigned long pages;
        FILE *file = fopen("/proc/self/statm", "r");
        REQUIRE(file && fscanf(file, "%lu", &pages) == 1 && !fclose(file));
        struct rlimit limit = {pages * getpagesize() + spare, RLIM_INFINITY};
        REQUIRE(!setrlimit(RLIMIT_AS, &limit));
        run(&work);
    }
}

// Prints how many threads there are after a call that could use them.
static void threads(void) {
    struct work work = work_of(20000);
    int count = 0;
    run(&work);
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
    printf("%d\n", count);
}

int main(int count, char **arguments) {
    main_thread = pthread_self();
    REQUIRE(count == 2 && !sem_init(&ping, 0, 0) && !sem_init(&pong, 0, 0));
#define SCENARIO(name) if (!strcmp(arguments[1], #name)) return name(), 0
    SCENARIO(jumps);
    SCENARIO(jumps_beside_a_thread);
    SCENARIO(jumps_beside_a_worker);
    SCENARIO(long_jump);
    SCENARIO(timer);
    SCENARIO(forks);
    SCENARIO(cancellation);
    SCENARIO(stacks);
    SCENARIO(state);
    SCENARIO(memory);
    SCENARIO(threads);
    return 2;
}
