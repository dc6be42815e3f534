/* Uses every function as a C program would, rightly and wrongly. It prints what does not hold. */

#include "fhtgen.h"
#include <stdio.h>
#include <string.h>

#define HOLDS(claim) ((claim) ? 0 : printf("line %d: %s\n", __LINE__, fhtgen_message()))
#define OK(call) HOLDS((call) == FHTGEN_OK)
#define FAILS(call, status, cause) HOLDS((call) == (status) && strstr(fhtgen_message(), cause))

static const int64_t X[8] = {1, 4, -2, 3, 0, 1, 4, -1};
static const int64_t Y[8] = {10, -4, 2, -4, 2, -12, 6, 8};

static fhtgen_core *open_core(const char *words) {
    fhtgen_core *core;
    OK(fhtgen_open(words, &core));
    return core;
}

static void gives(const char *words, const int64_t *expected, size_t count) {
    fhtgen_core *core = open_core(words);
    int64_t results[16];
    uint32_t in, out;
    OK(fhtgen_frame_values(core, &in, &out));
    OK(fhtgen_run(core, X, 8, results, count));
    HOLDS(in == 8 && out == count && !memcmp(results, expected, count * sizeof *results));
    fhtgen_close(core);
}

static void by_frames(const char *configuration) {
    static const int64_t signs[8] = {6, 8, -10, 0, -2, 0, -6, 12};
    static const int64_t groups[10] = {2, 2, -1, 0, -1, 2, 0, -3, 2, 2};
    static const int64_t block[9] = {128, 6, 12, 2, 12, 2, 15, 5, 6};
    int64_t floats[2] = {0x3FC0, 0xC000}; /* 1.5 and -2 */
    int64_t values[8] = {1, 4, -2, 3};
    const char *json;
    fhtgen_core *core;
    gives("fht --size 8", Y, 8);
    gives("fht --size 8 --signs 06", signs, 8);
    gives("fht --size 8 --out-width 3 --group 4", groups, 10);
    gives("fht --size 8 --mx e2m1", block, 9);

    core = open_core("fht --size 2 --float bf16");
    OK(fhtgen_run(core, floats, 2, floats, 2));
    HOLDS(floats[0] == 0xBF00 && floats[1] == 0x4060); /* -0.5 and 3.5 */
    fhtgen_close(core);

    core = open_core("fht --run-time-size");
    OK(fhtgen_set(core, "cfg_stages", 3));
    OK(fhtgen_run(core, X, 8, values, 8));
    HOLDS(!memcmp(values, Y, sizeof Y));
    fhtgen_close(core);

    OK(fhtgen_load(configuration, &core));
    OK(fhtgen_manifest(core, &json));
    OK(fhtgen_run(core, values, 2, values, 2));
    HOLDS(strstr(json, "\"name\": \"fht2\"") && values[0] == 14 && values[1] == 6);
    fhtgen_close(core);
}

static void the_long_code_carries_on(void) {
    fhtgen_core *core = open_core("mod --size 8 --long-code");
    int64_t symbols[2] = {5, 5}, both[64], one[32];
    OK(fhtgen_set(core, "cfg_mask", 0x3180878869B));
    OK(fhtgen_run(core, symbols, 2, both, 64));
    OK(fhtgen_restart(core));
    OK(fhtgen_run(core, symbols, 1, one, 32));
    HOLDS(!memcmp(one, both, sizeof one));
    OK(fhtgen_run(core, symbols, 1, one, 32));
    HOLDS(!memcmp(one, both + 32, sizeof one) && memcmp(one, both, sizeof one));
    fhtgen_close(core);
}

/* Row 0 of four samples of -2^31 (1 + i) has I^2 + Q^2 = 2^67. */
static void past_64_bits(void) {
    fhtgen_core *core = open_core("demod --size 4 --width 32 --detect noncoherent");
    int64_t samples[8], results[2] = {7, 7}, high;
    uint64_t low;
    for (int index = 0; index < 8; index++) OK(fhtgen_push(core, samples[index] = INT32_MIN));
    FAILS(fhtgen_run(core, samples, 8, results, 2), FHTGEN_TOO_WIDE, "147573952589676412928");
    HOLDS(results[0] == 7);
    HOLDS(fhtgen_pop(core, &low, &high) == FHTGEN_OK && low == 0 && high == 0);
    HOLDS(fhtgen_pop(core, &low, &high) == FHTGEN_OK && low == 0 && high == 8);
    FAILS(fhtgen_pop(core, &low, &high), FHTGEN_EMPTY, "push a whole frame");
    fhtgen_close(core);
}

/* A frame is one beat of 128 bits each way. */
static void by_clocks(void) {
    fhtgen_core *core = open_core("fht --size 8 --lanes 8 --width 12 --id-width 5 --realtime");
    uint64_t value = 0;
    uint32_t bits;
    HOLDS(fhtgen_width(core, "m_axis_tdata", &bits) == FHTGEN_OK && bits == 128);
    HOLDS(fhtgen_width(core, "m_axis_tready", &bits) == FHTGEN_OK && bits == 0);
    OK(fhtgen_set_word(core, "s_axis_tdata", 0, 0x0003FFFE00040001));
    OK(fhtgen_set_word(core, "s_axis_tdata", 1, 0xFFFF000400010000));
    OK(fhtgen_set(core, "s_axis_tid", 21));
    OK(fhtgen_set(core, "s_axis_tvalid", 1));
    for (int clock = 0; clock < 20 && !value; clock++) {
        OK(fhtgen_clock(core));
        OK(fhtgen_get(core, "m_axis_tvalid", &value));
    }
    HOLDS(fhtgen_get(core, "m_axis_tid", &value) == FHTGEN_OK && value == 21);
    HOLDS(fhtgen_get_word(core, "m_axis_tdata", 1, &value) == FHTGEN_OK && value == 0x00080006FFF40002);

    FAILS(fhtgen_get(core, "m_axis_tdata", &value), FHTGEN_TOO_WIDE, "fhtgen_get_word");
    FAILS(fhtgen_get_word(core, "m_axis_tdata", 2, &value), FHTGEN_BAD_INPUT, "words 0 to 1");
    FAILS(fhtgen_set(core, "s_axis_tid", 32), FHTGEN_BAD_INPUT, "it has 5 bits");
    FAILS(fhtgen_set(core, "m_axis_tvalid", 1), FHTGEN_BAD_INPUT, "is an output");
    FAILS(fhtgen_set(core, "m_axis_tready", 1), FHTGEN_BAD_INPUT, "no port m_axis_tready");
    FAILS(fhtgen_set(core, "clk", 1), FHTGEN_BAD_INPUT, "fhtgen_clock");
    FAILS(fhtgen_width(core, "reset", &bits), FHTGEN_BAD_INPUT, "it has clk, rst");
    fhtgen_close(core);
}

static void bad_input(void) {
    fhtgen_core *core = open_core("fht --size 8 --width 3"), *none = core;
    int64_t results[8] = {0};
    FAILS(fhtgen_open("fht --lanes 3", &none), FHTGEN_BAD_INPUT, "--lanes 3");
    HOLDS(none == NULL);
    FAILS(fhtgen_open("", &none), FHTGEN_BAD_INPUT, "core");
    FAILS(fhtgen_open("fht \xFF", &none), FHTGEN_BAD_INPUT, "not UTF-8");
    FAILS(fhtgen_load("none.json", &none), FHTGEN_BAD_INPUT, "cannot read none.json");
    FAILS(fhtgen_run(core, X, 8, results, 8), FHTGEN_BAD_INPUT, "value 1 is 4");
    FAILS(fhtgen_push(core, 4), FHTGEN_BAD_INPUT, "not from -4 to 3");
    FAILS(fhtgen_run(core, results, 7, results, 8), FHTGEN_BAD_INPUT, "not whole frames of 8");
    FAILS(fhtgen_run(core, results, (size_t)-8, results, 8), FHTGEN_BAD_INPUT, "negative");
    FAILS(fhtgen_run(core, results, 8, results, 7), FHTGEN_SHORT_BUFFER, "8 results");
    fhtgen_close(core);
}

static void null_pointers(void) {
    fhtgen_core *core = open_core("fht"), *none;
    int64_t high = 0;
    uint64_t low;
    uint32_t bits;
    const char *json;
    const fhtgen_status statuses[] = {
        fhtgen_open(NULL, &none), fhtgen_open("fht", NULL),
        fhtgen_load(NULL, &none), fhtgen_load("a.json", NULL),
        fhtgen_manifest(NULL, &json), fhtgen_manifest(core, NULL),
        fhtgen_frame_values(NULL, &bits, &bits), fhtgen_frame_values(core, NULL, &bits),
        fhtgen_frame_values(core, &bits, NULL), fhtgen_run(NULL, X, 0, &high, 1),
        fhtgen_run(core, NULL, 0, &high, 1), fhtgen_run(core, X, 0, NULL, 1),
        fhtgen_push(NULL, 0), fhtgen_pop(NULL, &low, &high),
        fhtgen_pop(core, NULL, &high), fhtgen_pop(core, &low, NULL),
        fhtgen_width(NULL, "rst", &bits), fhtgen_width(core, NULL, &bits),
        fhtgen_width(core, "rst", NULL), fhtgen_set(NULL, "rst", 0), fhtgen_set(core, NULL, 0),
        fhtgen_set_word(NULL, "rst", 0, 0), fhtgen_set_word(core, NULL, 0, 0),
        fhtgen_get(NULL, "rst", &low), fhtgen_get(core, NULL, &low), fhtgen_get(core, "rst", NULL),
        fhtgen_get_word(NULL, "rst", 0, &low), fhtgen_get_word(core, NULL, 0, &low),
        fhtgen_get_word(core, "rst", 0, NULL), fhtgen_restart(NULL), fhtgen_clock(NULL),
    };
    for (size_t index = 0; index < sizeof statuses / sizeof *statuses; index++)
        FAILS(statuses[index], FHTGEN_NULL_POINTER, "is null");
    fhtgen_close(NULL);
    fhtgen_close(core);
}

int main(int count, char **arguments) {
    by_frames(arguments[count - 1]);
    the_long_code_carries_on();
    past_64_bits();
    by_clocks();
    bad_input();
    null_pointers();
    printf("%s done\n", fhtgen_version());
    return 0;
}
