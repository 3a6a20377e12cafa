/* A C client, built through libhs.pc. */
#include <hs.h>
#include <hs/hs.h>
#include <stdio.h>

static int print(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                 void* context) {
  (void)id, (void)flags, (void)context;
  printf("%llu-%llu\n", from, to);
  return 0;
}

int main(void) {
  hs_database_t* db = NULL;
  hs_compile_error_t* error = NULL;
  hs_scratch_t* scratch = NULL;
  /* Hyperscan refuses look-ahead. */
  return hs_compile("b+(?=c)", HS_FLAG_SOM_LEFTMOST, HS_MODE_BLOCK, NULL, &db, &error) ||
         hs_alloc_scratch(db, &scratch) || hs_scan(db, "abbc", 4, 0, scratch, print, NULL) ||
         hs_free_scratch(scratch) || hs_free_database(db);
}
