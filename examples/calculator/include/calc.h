#ifndef CALC_H
#define CALC_H

/* Evaluates an expression such as "2 * sqrt(9) ^ 2". Returns 0 on success. */
int calc_evaluate(const char *text, double *result);

#endif
