#include <value.h>
int main;
