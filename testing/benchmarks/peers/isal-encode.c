// Prints the MiB/s of user data at which ISA-L encodes Reed-Solomon (10, 6) in chunks of 1 MiB, in its best second.
#include <isa-l/erasure_code.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { DATA = 10, PARITY = 6, CHUNK_BYTES = 1 << 20, SECONDS = 6 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

int main(void) {
  unsigned char matrix[(DATA + PARITY) * DATA], tables[32 * DATA * PARITY], *chunks[DATA + PARITY];
  for (int chunk = 0; chunk < DATA + PARITY; chunk++) {
    chunks[chunk] = aligned_alloc(64, CHUNK_BYTES);
    for (int i = 0; i < CHUNK_BYTES; i++) chunks[chunk][i] = rand();
  }
  gf_gen_cauchy1_matrix(matrix, DATA + PARITY, DATA);
  ec_init_tables(DATA, PARITY, matrix + DATA * DATA, tables);

  double best = 0;
  for (int second = 0; second < SECONDS; second++) {
    int rounds = 0;
    double began = now();
    for (; now() - began < 1; rounds++) ec_encode_data(CHUNK_BYTES, DATA, PARITY, tables, chunks, chunks + DATA);
    double rate = rounds * DATA / (now() - began);
    if (rate > best) best = rate;
  }
  printf("%.1f\n", best);
}
