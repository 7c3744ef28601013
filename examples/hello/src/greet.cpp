#include "greet.h"

#include <iostream>

void greet(const char *name)
{
    std::cout << "Hello, " << name << "!\n";
}
