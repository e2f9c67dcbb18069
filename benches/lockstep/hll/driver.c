// Runs the model in "model.c" as `lockstep run --random 1 --last --steps N` does, and prints the
// scalars of its last step. The model defines `inputs`, `RESULTS` and `step`.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

struct input {
  const char *name;
  uint32_t low, count;
};

// The loop cannot see into a step, so it cannot drop those whose results it does not print.
#define FUNCTION(name) \
  __attribute__((noipa)) void name(const uint32_t *restrict in, uint32_t *restrict out)

#include "model.c"

enum { SEED = 1, INPUTS = sizeof inputs / sizeof *inputs };

// SplitMix64.
static uint64_t mix(uint64_t z) {
  z += 0x9E3779B97F4A7C15;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
  return z ^ (z >> 31);
}

int main(int argc, char **argv) {
  static uint64_t keys[INPUTS];
  static uint32_t in[INPUTS], out[RESULTS];
  for (int i = 0; i < INPUTS; i++) {
    keys[i] = mix(SEED);
    for (const char *letter = inputs[i].name; *letter; letter++) keys[i] = mix(keys[i] ^ *letter);
  }
  const uint64_t steps = strtoull(argv[argc - 1], NULL, 10);
  for (uint64_t now = 0; now < steps; now++) {
    const uint64_t moment = mix(now);
    for (int i = 0; i < INPUTS; i++)
      in[i] = inputs[i].low + (((unsigned __int128)mix(keys[i] ^ moment) * inputs[i].count) >> 64);
    step(in, out);
  }
  for (int i = 0; i < RESULTS; i++) printf("%" PRIu32 "\n", out[i]);
}
