#ifndef GREET_H
#define GREET_H

#ifdef __cplusplus
extern "C"
#endif
void greet(const char *name);

#endif
