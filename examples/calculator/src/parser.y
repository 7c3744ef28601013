%{
#include <math.h>
#include <stdio.h>

int yylex(void);

static void yyerror(double *result, const char *message)
{
    (void)result;
    fprintf(stderr, "calc: %s\n", message);
}
%}

%define api.value.type {double}
%parse-param {double *result}
%token NUMBER SQRT
%left '+' '-'
%left '*' '/'
%precedence NEGATION
%right '^'

%%
input: value { *result = $1; };

value: NUMBER
     | value '+' value          { $$ = $1 + $3; }
     | value '-' value          { $$ = $1 - $3; }
     | value '*' value          { $$ = $1 * $3; }
     | value '/' value          { $$ = $1 / $3; }
     | value '^' value          { $$ = pow($1, $3); }
     | '-' value %prec NEGATION { $$ = -$2; }
     | SQRT '(' value ')'       { $$ = sqrt($3); }
     | '(' value ')'            { $$ = $2; }
     ;
