// Builds and searches on a thread with a stack of 64 KiB, which the header says is enough. A frame
// that is too large ends the program with a segmentation fault.
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "../engines.h"

enum { STACK_BYTES = 64 << 10, LEN = 40000 };

// Searches as one text, as one short text and as records, and then saves and loads.
static void use(trawl_automaton *automaton, const char *text) {
  static char bytes[1 << 20];
  const uint64_t offsets[] = {0, LEN / 2, LEN};
  trawl_match best[2];
  trawl_scanner *scanner;
  trawl_automaton *loaded;
  uint64_t total;
  size_t len;
  trawl_match *found = find_all(automaton, text, LEN, &total);
  OK(trawl_align(automaton, text, LEN, found, bytes, sizeof bytes, &len));
  CHECK(trawl_find(automaton, text, 200, NULL, 0, &total) == TRAWL_MORE);
  OK(trawl_scanner_new(automaton, &scanner));
  OK(trawl_best_records(scanner, text, LEN, offsets, 2, best, NULL));
  CHECK(best[0].pattern != TRAWL_NO_PATTERN);
  OK(trawl_automaton_save(automaton, bytes, sizeof bytes, &len));
  OK(trawl_automaton_load(bytes, len, &loaded, NULL));
  trawl_automaton_free(loaded);
  trawl_scanner_free(scanner);
  trawl_automaton_free(automaton);
  free(found);
}

static void every_engine(void) {
  for (const pattern_set *set = SETS; set < SETS + COUNT(SETS); set++) {
    char *text = text_for(set, LEN);
    // With whole words, the first pattern matches only if a space follows it.
    if (set->options[0] == TRAWL_OPT_WHOLE_WORDS) text[set->len] = ' ';
    for (uint64_t simd = TRAWL_SIMD_BEST; simd <= TRAWL_SIMD_256; simd++)
      use(automaton_for(set, simd), text);
    free(text);
  }
}

static void other_kinds_of_pattern(void) {
  char *text = random_bases(LEN);
  memcpy(text, TEXT("GAATTCAGGCTA TT"));
  trawl_builder *builder;
  trawl_automaton *motifs;
  OK(trawl_builder_new(&builder));
  OK(trawl_builder_set(builder, TRAWL_OPT_SYNTAX, TRAWL_SYNTAX_MOTIF));
  OK(trawl_builder_add(builder, TEXT("GA[AC]T.{1,3}AGG"), 0));
  OK(trawl_builder_add(builder, TEXT("GAATTCAG<GCT>"), 2));
  OK(trawl_builder_build(builder, &motifs, NULL));
  trawl_builder_free(builder);
  use(motifs, text);
  use(build("GAATTCAGGCTA", 0, OPTIONS(TRAWL_OPT_KMER_LENGTH, 9, TRAWL_OPT_BOTH_STRANDS, 1)), text);
  use(build("gaattcaggcta  tt,\xC3\xA9t\xC3\xA9", 1,
            OPTIONS(TRAWL_OPT_UTF8, 1, TRAWL_OPT_IGNORE_CASE, 1, TRAWL_OPT_IGNORE_ACCENTS, 1,
                    TRAWL_OPT_SPACING, TRAWL_SPACING_SPACE)),
      text);
  free(text);
}

// A text that defeats the filter makes the search build a DFA.
static void a_fallback(void) {
  enum { LONG_ENOUGH = 1 << 20 };
  trawl_builder *builder = builder_of_long_runs();
  trawl_automaton *automaton;
  char *text = short_runs(LONG_ENOUGH);
  uint64_t total;
  OK(trawl_builder_build(builder, &automaton, NULL));
  free(find_all(automaton, text, LONG_ENOUGH, &total));
  CHECK(total == 1 && plan_names(automaton, "DFA"));
  trawl_automaton_free(automaton);
  trawl_builder_free(builder);
  free(text);
}

// These calls compile patterns of their own.
static void jobs(void) {
  trawl_automaton *automaton = build("AGATCGGAAG,AGATCGGTAG", 1, NULL);
  const uint64_t offsets[] = {0, 10};
  trawl_dual_index *sheet;
  trawl_scanner *scanner;
  trawl_match cut;
  uint64_t total;
  CHECK(trawl_close_patterns(automaton, NULL, NULL, 0, &total) == TRAWL_MORE);
  OK(trawl_dual_index_new(automaton, automaton, NULL, 1, &sheet));
  CHECK(trawl_dual_index_close_rows(sheet, NULL, 0, &total) == TRAWL_MORE);
  OK(trawl_scanner_new(automaton, &scanner));
  OK(trawl_trim_records(scanner, TEXT("CCTTCCAGAT"), offsets, 1, TRAWL_TRIM_BACK, 3, &cut));
  CHECK(cut.start == 6);
  CHECK(trawl_steps(automaton, TEXT("AGATC"), TRAWL_STEPS_HTML, NULL, 0, &(size_t){0}, NULL) ==
        TRAWL_MORE);
  trawl_scanner_free(scanner);
  trawl_dual_index_free(sheet);
  trawl_automaton_free(automaton);
}

static void *run(void *unused) {
  every_engine();
  other_kinds_of_pattern();
  a_fallback();
  jobs();
  return unused;
}

int main(void) {
  pthread_attr_t attributes;
  pthread_t thread;
  CHECK(pthread_attr_init(&attributes) == 0);
  CHECK(pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0);
  CHECK(pthread_create(&thread, &attributes, run, NULL) == 0);
  CHECK(pthread_join(thread, NULL) == 0);
}
