#include <stdio.h>

#include "checksum.h"

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        printf("%08lx %s\n", adler32(argv[i]), argv[i]);
    return 0;
}
