// odometry.hll in C, for benches/lockstep/hll/driver.c. The inner loops are unrolled.

enum { TRAINS = 8, TAPS = 16, TRACK = 40000000, RESULTS = 2 * TRAINS + 1 };

#define EACH_TRAIN(item) item(0), item(1), item(2), item(3), item(4), item(5), item(6), item(7)
#define PULSES(t) {"pulses[" #t "]", 0, 256}
#define WHEEL(t) {"wheel[" #t "]", 800, 201}
#define AUTHORITY(t) {"authority[" #t "]", 0, TRACK}
#define START(t) {.position = t * (TRACK / TRAINS), .checksum = t}

const struct input inputs[] = {EACH_TRAIN(PULSES), EACH_TRAIN(WHEEL), EACH_TRAIN(AUTHORITY)};

static const uint32_t braking[] = {9, 7, 12, 5, 8, 10, 6, 11};

static struct train {
  uint32_t window[TAPS], position, checksum;
} trains[] = {EACH_TRAIN(START)};

FUNCTION(step) {
  const uint32_t *pulses = in, *wheel = in + TRAINS, *authority = in + 2 * TRAINS;
  bool exact = true;
  for (int t = 0; t < TRAINS; t++) {
    struct train *train = &trains[t];
    uint32_t sum = 0, entering = pulses[t] * wheel[t] * 355 / (113 * 100);
#pragma GCC unroll 16
    for (int k = 0; k < TAPS; k++) {
      const uint32_t leaving = train->window[k];
      sum += (TAPS - k) * leaving;
      train->window[k] = entering;
      entering = leaving;
    }
    const uint32_t speed = sum / (TAPS * (TAPS + 1) / 2);
    const uint32_t distance = (authority[t] - train->position + TRACK) % TRACK;
    const uint64_t reach = 2 * braking[train->position / (TRACK / 8)] * distance;
    uint64_t root = 0;
#pragma GCC unroll 16
    for (int bit = 15; bit >= 0; bit--) {
      const uint64_t trial = root + (1 << bit);
      root = trial * trial <= reach ? trial : root;
    }
    out[t] = train->checksum;
    out[TRAINS + t] = speed > root;
    exact &= (root * root <= reach) & (reach < (root + 1) * (root + 1));
    train->position = (train->position + speed) % TRACK;
    train->checksum = ((train->checksum * 16777619) ^ root) + distance / (speed ? speed : 1);
  }
  out[2 * TRAINS] = exact;
}
