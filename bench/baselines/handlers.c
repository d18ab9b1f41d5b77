// The computations of workloads/handlers in plain C, with no handlers. Usage: handlers NAME < size.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Hides a value from the compiler, at no cost, so that a loop is run and not solved in closed form.
#define OPAQUE(value) __asm__ volatile("" : "+r"(value))

static long long countdown(int state) {
  while (state) {
    state--;
    OPAQUE(state);
  }
  return state;
}

static long long iterator(int n) {
  long long sum = 0;
  for (int i = 0; i <= n; i++) {
    int emitted = i;
    OPAQUE(emitted);
    sum += emitted;
  }
  return sum;
}

typedef struct Node { const struct Node *left, *right; int value; } Node;

static int total(const Node *tree) { return tree ? total(tree->left) + tree->value + total(tree->right) : 0; }

static long long generator(int n) {
  Node *nodes = malloc(n * sizeof *nodes), *tree = NULL;
  for (int height = 1; height <= n; height++) {
    nodes[height - 1] = (Node){tree, tree, height};
    tree = nodes + height - 1;
  }
  return total(tree);
}

static int is_safe(const int *queens, int column, int row) {
  for (int distance = 1; distance <= column; distance++) {
    int other = queens[column - distance];
    if (other == row || other == row + distance || other == row - distance) return 0;
  }
  return 1;
}

static int place(int *queens, int column, int n) {
  if (column == n) return 1;
  int solutions = 0;
  for (int row = n; row; row--) {
    if (!is_safe(queens, column, row)) continue;
    queens[column] = row;
    solutions += place(queens, column + 1, n);
  }
  return solutions;
}

static long long nqueens(int n) { return place(malloc(n * sizeof(int)), 0, n); }

static long long triples(int n) {
  int sum = 0;
  for (int a = n; a > 0; a--)
    for (int b = a - 1; b > 0; b--)
      for (int c = b - 1; c > 0; c--)
        if (a + b + c == n) sum = (sum + (53 * a + 2809 * b + 148877 * c) % 1000000007) % 1000000007;
  return sum;
}

#define RUN(name) if (!strcmp(argv[1], #name)) return printf("%lld\n", name(n)) < 0

int main(int argc, char **argv) {
  int n;
  if (argc != 2 || scanf("%d", &n) != 1) return 2;
  RUN(countdown); RUN(iterator); RUN(generator); RUN(nqueens); RUN(triples);
  return 2;
}
