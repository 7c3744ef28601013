#include <stdio.h>

#include "colors.h"

int main(void)
{
    for (int value = 0; value < VALUE_COUNT; value++)
        printf("%d %s\n", value, value_names[value]);
    return 0;
}
