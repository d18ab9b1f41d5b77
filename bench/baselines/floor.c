// The arithmetic of three workloads, with no processes at all.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int pingpong(int rounds) {
  int seed = 7, last = 0;
  while (rounds-- > 0) {
    int asked = last + 1;
    last = (seed * 31 + asked) % 65521;
    seed = (seed + asked) % 65521;
  }
  return last;
}

// As in the chain of filters, a candidate meets every earlier prime until one divides it.
static int sieve(int n) {
  int *primes = malloc(n * sizeof *primes), found = 0, candidate = 1;
  if (!primes) exit(1);
  while (found < n) {
    int at = 0;
    candidate++;
    while (at < found && candidate % primes[at] != 0) at++;
    if (at == found) primes[found++] = candidate;
  }
  free(primes);
  return candidate;
}

static int pipeline(int n) {
  int sum = 0;
  for (; n > 0; n--) {
    int value = n;
    for (int k = 50; k > 0; k--) value = (value * 3 + k) % 10007;
    sum = (sum + value) % 1000003;
  }
  return sum;
}

int main(int count, char **arguments) {
  int n;
  if (count != 2 || scanf("%d", &n) != 1) return 2;
  const char *name = arguments[1];
  printf("%d\n", !strcmp(name, "pingpong") ? pingpong(n) : !strcmp(name, "sieve") ? sieve(n) : pipeline(n));
  return 0;
}
