#include "checksum.h"

unsigned long adler32(const char *text)
{
    unsigned long low = 1, high = 0;
    for (; *text; text++) {
        low = (low + (unsigned char)*text) % 65521;
        high = (high + low) % 65521;
    }
    return high << 16 | low;
}
