// Runs the entity `net` for some cycles under Verilator, and prints its output of BITS bits.

#include <cstdio>
#include <cstdlib>

#include "Vnet.h"

int main(int argc, char **argv) {
  Vnet net;
  for (int level : {1, 0, 1}) {
    net.reset_n = level;
    net.eval();
  }
  for (long left = std::atol(argv[argc - 1]); left > 0; left--) {
    for (int level : {1, 0}) {
      net.clock = level;
      net.eval();
    }
  }
  std::printf("result=");
  for (int bit = BITS - 1; bit >= 0; bit--) std::putchar(VL_BITISSET_W(net.result, bit) ? '1' : '0');
}
