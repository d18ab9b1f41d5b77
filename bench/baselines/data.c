// The data workloads in plain C, with the same algorithms. Usage: data NAME < input.
// Build with -O2 -fwrapv -ffp-contract=off, and link with -lm.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int read_size(void) {
  int n;
  if (scanf("%d", &n) != 1) exit(2);
  return n;
}

typedef struct { double x, y, z, vx, vy, vz, m; } Body;

static Body body(double x, double y, double z, double vx, double vy, double vz, double mass) {
  const double days = 365.24, pi = 3.141592653589793;
  return (Body){x, y, z, vx * days, vy * days, vz * days, mass * (4 * pi * pi)};
}

static double energy(const Body *bodies, int count) {
  double e = 0;
  for (const Body *a = bodies; a < bodies + count; a++) {
    e += 0.5 * a->m * (a->vx * a->vx + a->vy * a->vy + a->vz * a->vz);
    for (const Body *b = a + 1; b < bodies + count; b++) {
      double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
      e -= a->m * b->m / sqrt(dx * dx + dy * dy + dz * dz);
    }
  }
  return e;
}

static void advance(Body *bodies, int count, double dt) {
  for (Body *a = bodies; a < bodies + count; a++) {
    for (Body *b = a + 1; b < bodies + count; b++) {
      double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
      double squared = dx * dx + dy * dy + dz * dz, pull = dt / (squared * sqrt(squared));
      b->vx += dx * a->m * pull, b->vy += dy * a->m * pull, b->vz += dz * a->m * pull;
      a->vx -= dx * b->m * pull, a->vy -= dy * b->m * pull, a->vz -= dz * b->m * pull;
    }
    a->x += dt * a->vx, a->y += dt * a->vy, a->z += dt * a->vz;
  }
}

static void n_body(void) {
  Body bodies[] = {
      body(0, 0, 0, 0, 0, 0, 1),
      body(4.84143144246472082945, -1.16032004402742839362, -1.03622044471123109494e-1, 1.66007664274403694959e-3,
           7.69901118419740425025e-3, -6.90460016972063023554e-5, 9.54791938424326609124e-4),
      body(8.34336671824457987790, 4.12479856412430479374, -4.03523417114321381099e-1, -2.76742510726862411081e-3,
           4.99852801234917238946e-3, 2.30417297573763929463e-5, 2.85885980666130812119e-4),
      body(1.28943695621391310164e1, -1.51111514016986312525e1, -2.23307578892655734395e-1, 2.96460137564761618637e-3,
           2.37847173959480950187e-3, -2.96589568540237556131e-5, 4.36624404335156298062e-5),
      body(1.53796971148509165498e1, -2.59193146099879641146e1, 1.79258772950371181757e-1, 2.68067772490389322511e-3,
           1.62824170038242295431e-3, -9.51592254519715870971e-5, 5.15138902046611451304e-5),
  };
  double px = 0, py = 0, pz = 0;
  for (Body *b = bodies; b < bodies + 5; b++) px += b->vx * b->m, py += b->vy * b->m, pz += b->vz * b->m;
  bodies[0].vx = -px / bodies[0].m, bodies[0].vy = -py / bodies[0].m, bodies[0].vz = -pz / bodies[0].m;
  printf("%.9f\n", energy(bodies, 5));
  for (int n = read_size(); n; n--) advance(bodies, 5, 0.01);
  printf("%.9f\n", energy(bodies, 5));
}

static double entry(int i, int j) { return 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1); }

static void times_both(const double *v, double *between, double *product, int n) {
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += entry(i, j) * v[j];
    between[i] = sum;
  }
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += entry(j, i) * between[j];
    product[i] = sum;
  }
}

static void spectral_norm(void) {
  int n = read_size();
  double *u = malloc(3 * n * sizeof *u), *v = u + n, *between = v + n, uv = 0, vv = 0;
  for (int i = 0; i < n; i++) u[i] = 1;
  for (int round = 0; round < 10; round++) times_both(u, between, v, n), times_both(v, between, u, n);
  for (int i = 0; i < n; i++) uv += u[i] * v[i], vv += v[i] * v[i];
  printf("%.9f\n", sqrt(uv / vv));
}

static void swap(int *a, int *b) {
  int kept = *a;
  *a = *b, *b = kept;
}

static void fannkuch_redux(void) {
  int n = read_size(), order[16], stack[16], left[16], checksum = 0, most = 0;
  for (int i = 0; i < n; i++) order[i] = i, left[i] = i + 1;
  for (int sign = 1, r = 0; r < n; sign = -sign) {
    int count = 0;
    memcpy(stack, order, n * sizeof *order);
    for (; stack[0]; count++)
      for (int low = 0, high = stack[0]; low < high; low++, high--) swap(stack + low, stack + high);
    checksum += sign * count;
    if (count > most) most = count;
    for (r = 1; r < n; r++) {
      int first = order[0];
      for (int i = 0; i < r; i++) order[i] = order[i + 1];
      order[r] = first;
      if (--left[r] > 0) break;
      left[r] = r + 1;
    }
  }
  printf("%d\nPfannkuchen(%d) = %d\n", checksum, n, most);
}

static void quicksort(int *xs, int low, int high) {
  while (low < high) {
    int pivot = xs[low + (high - low) / 2], i = low, j = high;
    for (;; i++, j--) {
      while (xs[i] < pivot) i++;
      while (xs[j] > pivot) j--;
      if (i >= j) break;
      swap(xs + i, xs + j);
    }
    quicksort(xs, low, j);
    low = j + 1;
  }
}

static void sort(void) {
  int n = read_size(), *xs = malloc(n * sizeof *xs), seed = 1, hash = 0;
  for (int i = 0; i < n; i++) seed = seed * 1664525 + 1013904223, xs[i] = (unsigned)seed >> 1;
  quicksort(xs, 0, n - 1);
  for (int i = 0; i < n; i++) hash = hash * 31 + xs[i];
  printf("%d\n", hash);
}

// A hash table with chains, whose entries are in the order of their first insertion.
typedef struct { char *word; int length, count, next; unsigned hash; } Entry;
static Entry *entries;
static int *buckets, used, capacity;

static void grow(void) {
  capacity = capacity ? 2 * capacity : 8;
  entries = realloc(entries, capacity * sizeof *entries);
  buckets = memset(realloc(buckets, 2 * capacity * sizeof *buckets), -1, 2 * capacity * sizeof *buckets);
  for (int i = 0; i < used; i++) {
    int *bucket = buckets + (entries[i].hash & (2 * capacity - 1));
    entries[i].next = *bucket, *bucket = i;
  }
}

static void count_word(const char *word, int length) {
  unsigned hash = 2166136261;
  for (int i = 0; i < length; i++) hash = (hash ^ (unsigned char)word[i]) * 16777619;
  if (used == capacity) grow();
  int *bucket = buckets + (hash & (2 * capacity - 1)), at = *bucket;
  while (at >= 0 && (entries[at].length != length || memcmp(entries[at].word, word, length))) at = entries[at].next;
  if (at >= 0) entries[at].count++;
  else entries[used] = (Entry){strndup(word, length), length, 1, *bucket, hash}, *bucket = used++;
}

static void word_count(void) {
  char *line = NULL;
  size_t room = 0;
  while (getline(&line, &room, stdin) > 0) {
    for (char *start = line, *end; *start; start = *end ? end + 1 : end) {
      for (end = start; *end && *end != ' ' && *end != '\n';) end++;
      if (end > start) count_word(start, end - start);
    }
  }
  Entry best = {"", 0, 0, 0, 0};
  for (int i = 0; i < used; i++)
    if (entries[i].count > best.count) best = entries[i];
  printf("%d %s %d\n", used, best.word, best.count);
}

int main(int argc, char **argv) {
  const char *names[] = {"n-body", "spectral-norm", "fannkuch-redux", "sort", "word-count"};
  void (*workloads[])(void) = {n_body, spectral_norm, fannkuch_redux, sort, word_count};
  for (int i = 0; argc == 2 && i < 5; i++)
    if (!strcmp(argv[1], names[i])) return workloads[i](), 0;
  return 2;
}
