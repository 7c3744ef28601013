#include <stdio.h>

#include "calc.h"

#ifdef HAVE_SYSEXITS_H
#include <sysexits.h>
#else
#define EX_DATAERR 1
#endif

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        double result;
        if (calc_evaluate(argv[i], &result) != 0)
            return EX_DATAERR;
        printf("%g\n", result);
    }
    return 0;
}
