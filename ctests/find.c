// trawl_find: its buffer, its total, and what a text may be.
#include "check.h"

static void writes_what_fits_and_counts_the_rest(void) {
  trawl_automaton *automaton = build("he,she,his,hers", 0, NULL);
  trawl_match out[3] = {[2] = {.start = 99}};
  uint64_t total;
  CHECK(trawl_find(automaton, TEXT("ushers"), NULL, 0, &total) == TRAWL_MORE && total == 3);
  CHECK(trawl_find(automaton, TEXT("ushers"), out, 2, &total) == TRAWL_MORE && total == 3);
  CHECK(are(out, 2, "1-4:1 2-4:0") && out[2].start == 99);
  OK(trawl_find(automaton, TEXT("ushers"), out, 3, &total));
  CHECK(are(out, total, "1-4:1 2-4:0 2-6:3"));
  CHECK(trawl_find(automaton, TEXT("nothing"), NULL, 0, &total) == TRAWL_OK && total == 0);
  trawl_automaton_free(automaton);
}

static void takes_any_text_but_a_missing_one(void) {
  trawl_automaton *automaton = build("a\xFF", 0, NULL);
  trawl_match out;
  uint64_t total;
  CHECK(finds(automaton, NULL, 0, ""));
  CHECK(trawl_find(NULL, TEXT("a"), &out, 1, &total) == TRAWL_ERR_ARGUMENT);
  CHECK(trawl_find(automaton, NULL, 1, &out, 1, &total) == TRAWL_ERR_ARGUMENT);
  CHECK(trawl_find(automaton, TEXT("a"), NULL, 1, &total) == TRAWL_ERR_ARGUMENT);
  CHECK(trawl_find(automaton, TEXT("a"), &out, 1, NULL) == TRAWL_ERR_ARGUMENT);
  CHECK(finds(automaton, TEXT("\0a\xFF\0a\xFF"), "1-3:0 4-6:0"));
  trawl_automaton_free(automaton);
}

int main(void) {
  writes_what_fits_and_counts_the_rest();
  takes_any_text_but_a_missing_one();
}
