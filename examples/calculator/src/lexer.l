%option noyywrap noinput nounput

%{
#include "calc.h"
#include "parser.h"
%}

%%
[0-9]+(\.[0-9]+)?  { yylval = atof(yytext); return NUMBER; }
sqrt               { return SQRT; }
[ \t\n]            { }
.                  { return (unsigned char)yytext[0]; }
%%

int calc_evaluate(const char *text, double *result)
{
    YY_BUFFER_STATE buffer = yy_scan_string(text);
    int status = yyparse(result);
    yy_delete_buffer(buffer);
    return status;
}
