/* Prints the tokens of standard input, which it reads in pieces. It needs a generated lexer.c. */
#include <stdio.h>
#include <string.h>

#include "lexer.c"

int main(void) {
  static char buffer[1 << 16];
  lexer_state lexer;
  lexer_token token;
  int kind;
  lexer_init(&lexer);
  while ((kind = lexer_next(&lexer, &token)) != LEXER_END_OF_INPUT) {
    if (kind != LEXER_NEED_INPUT) {
      printf("%s %.*s\n", lexer_name(kind), (int)token.length, token.text);
    } else if (token.length == sizeof buffer || ferror(stdin)) {
      fputs("a token is longer than the buffer, or the input cannot be read\n", stderr);
      return 1;
    } else {
      /* The next piece begins with the unfinished token. */
      size_t size = token.length;
      memmove(buffer, token.text, size);
      size += fread(buffer + size, 1, sizeof buffer - size, stdin);
      lexer_input(&lexer, buffer, size, feof(stdin));
    }
  }
  return 0;
}
