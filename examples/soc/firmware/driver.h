/* A driver for fhtgen.litex.add_accelerator. DRIVER(fht) defines these for the accelerator "fht":
 *
 *   fht_start(samples, length, results, room)  starts a transfer. Both counts are in beats.
 *   fht_finish()  waits for it, and gives the beats that it wrote, or -1 if it was refused.
 *   fht_reset()   ends any transfer, and has the core read its cfg_ registers.
 *
 * With --group or --mx, first call fht_exponents_write with the address of a byte for each block.
 */
#pragma once

#include <generated/csr.h>

#define DRIVER(name)                                                                          \
    static inline void name##_start(const void *samples, uint32_t length, void *results,      \
                                    uint32_t room) {                                          \
        name##_samples_write((uintptr_t)samples);                                             \
        name##_length_write(length);                                                          \
        name##_results_write((uintptr_t)results);                                             \
        name##_room_write(room);                                                              \
        /* The compiler must have stored the samples by now. */                               \
        __asm__ volatile("" ::: "memory");                                                    \
        name##_start_write(1);                                                                \
    }                                                                                         \
                                                                                              \
    static inline int name##_finish(void) {                                                   \
        while (name##_busy_read()) {}                                                         \
        flush_cpu_dcache();                                                                   \
        return name##_refused_read() ? -1 : (int)name##_written_read();                       \
    }                                                                                         \
                                                                                              \
    static inline void name##_reset(void) {                                                   \
        name##_reset_write(1);                                                                \
        while (name##_busy_read()) {}                                                         \
    }
