module numbers.sieve;

int[] primesBelow(int limit)
{
    auto crossedOut = new bool[limit];
    int[] primes;
    foreach (candidate; 2 .. limit)
    {
        if (crossedOut[candidate])
            continue;
        primes ~= candidate;
        for (int multiple = 2 * candidate; multiple < limit; multiple += candidate)
            crossedOut[multiple] = true;
    }
    return primes;
}
