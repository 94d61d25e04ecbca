/* The paper's loops, written literally: the baseline for benchmarks, and an independent check.
 * Tables hold 2^K 64-bit integers, indexed by bit mask. The caller rules out overflow. */
#include <stdint.h>

#define MIN(x, y) ((x) < (y) ? (x) : (y))
#define MAX(x, y) ((x) > (y) ? (x) : (y))

/* The goods outside A, as bits. Returns how many there are. */
static int outside(int K, int A, int *goods) {
    int n = 0;
    for (int k = 0; k < K; k++)
        if (!(A >> k & 1)) goods[n++] = 1 << k;
    return n;
}

/* 1 if v is nondecreasing, submodular and satisfies S3, and otherwise 0. */
int literal_check(int K, const int64_t *v) {
    int g[32];
    for (int A = 0; A < 1 << K; A++) {
        int n = outside(K, A, g);
        for (int a = 0; a < n; a++) {
            int i = g[a];
            if (v[A] > v[A | i]) return 0;
            for (int b = a + 1; b < n; b++) {
                int j = g[b];
                if (v[A | i | j] + v[A] > v[A | i] + v[A | j]) return 0;
                for (int c = b + 1; c < n; c++) {
                    int k = g[c];
                    int64_t x = v[A | i | j] + v[A | k], y = v[A | i | k] + v[A | j], z = v[A | j | k] + v[A | i];
                    if (x > MAX(y, z) || y > MAX(x, z) || z > MAX(x, y)) return 0;
                }
            }
        }
    }
    return 1;
}

static void supermodular_pass(int K, int L, int64_t *theta) {
    int g[32];
    for (int A = 0; A < 1 << K; A++) {
        if (__builtin_popcount(A) != L - 2) continue;
        int n = outside(K, A, g);
        for (int a = 0; a < n; a++)
            for (int b = a + 1; b < n; b++) {
                int i = g[a], j = g[b];
                theta[A | i | j] = MAX(theta[A | i | j], theta[A | i] + theta[A | j] - theta[A]);
            }
    }
}

static int s3_sweep(int K, int L, int64_t *theta) {
    int g[32], changed = 0;
    for (int A = 0; A < 1 << K; A++) {
        if (__builtin_popcount(A) != L - 2) continue;
        int n = outside(K, A, g);
        for (int a = 0; a < n; a++)
            for (int b = a + 1; b < n; b++)
                for (int c = 0; c < n; c++) {
                    if (c == a || c == b) continue;
                    int i = g[a], j = g[b], k = g[c];
                    int64_t least =
                        MIN(theta[A | i | k] + theta[A | j], theta[A | j | k] + theta[A | i]) - theta[A | k];
                    if (theta[A | i | j] < least) theta[A | i | j] = least, changed = 1;
                }
    }
    return changed;
}

/* Steps 2 and 3 of Algorithm 1, in place, with the sign in Step 3 corrected. sweeps has K + 1 entries. */
void literal_repair(int K, int64_t *theta, int64_t *mu, int64_t *sweeps) {
    for (int L = 2; L <= K; L++) {
        supermodular_pass(K, L, theta);
        for (sweeps[L] = 1; s3_sweep(K, L, theta); sweeps[L]++) {}
    }
    for (int k = 0; k < K; k++)
        for (int A = 0; A < 1 << K; A++)
            if (!(A >> k & 1)) mu[k] = MAX(mu[k], theta[A | 1 << k] - theta[A]);
}
