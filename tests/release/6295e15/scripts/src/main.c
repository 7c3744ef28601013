#include <stdio.h>
#include "made.h"
int hooked(void), other(void);
int main(int argc, char **argv) {
  printf("%s %d %d %d %d %d %s", GREETING, MODE, FROM_CFG, hooked(), MADE, other(), argv[argc - 1]);
}
