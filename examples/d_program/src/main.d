module main;

import core.stdc.stdio : printf;
import numbers.sieve : primesBelow;

void main()
{
    foreach (prime; primesBelow(30))
        printf("%d\n", prime);
}
