#include <value.h>
int util;
