// Each matching rule on a small case, with every engine and vector width.
#include "check.h"

static void expect(const char *patterns, uint32_t errors, const uint64_t *options, const char *text,
                   const char *expected) {
  const uint64_t ways[][2] = {{TRAWL_OPT_SIMD, TRAWL_SIMD_BEST},
                              {TRAWL_OPT_SIMD, TRAWL_SIMD_BASELINE},
                              {TRAWL_OPT_SIMD, TRAWL_SIMD_256},
                              {TRAWL_OPT_ENGINE, TRAWL_ENGINE_TEXTBOOK}};
  for (size_t way = 0; way < COUNT(ways); way++) {
    uint64_t all[16] = {ways[way][0], ways[way][1]};
    for (size_t i = 0; options && options[i]; i += 2)
      memcpy(all + 2 + i, options + i, sizeof *ways);
    trawl_automaton *automaton = build(patterns, errors, all);
    if (!finds(automaton, text, strlen(text), expected)) fail(__FILE__, __LINE__, expected);
    trawl_automaton_free(automaton);
  }
}

static void modes(void) {
  const char *patterns = "abc,b,abcd,b", *text = "abcd";
  expect(patterns, 0, NULL, text, "0-3:0 0-4:2 1-2:1 1-2:3");
  expect(patterns, 0, OPTIONS(TRAWL_OPT_MODE, TRAWL_MODE_EARLIEST), text, "1-2:1");
  expect(patterns, 0, OPTIONS(TRAWL_OPT_MODE, TRAWL_MODE_LEFTMOST_FIRST), text, "0-3:0");
  expect(patterns, 0, OPTIONS(TRAWL_OPT_MODE, TRAWL_MODE_LEFTMOST_LONGEST), text, "0-4:2");
  expect("abcde,bc", 0, OPTIONS(TRAWL_OPT_MODE, TRAWL_MODE_LEFTMOST_LONGEST), text, "1-3:1");
}

static void jokers(void) {
  expect("?a?c", 0, OPTIONS(TRAWL_OPT_JOKER, '?'), "abc-a\nc", "3-7:0");
  expect("a?c", 0, OPTIONS(TRAWL_OPT_JOKER, '?', TRAWL_OPT_JOKER_EXCEPT, 'b'), "abc axc", "4-7:0");
}

static void errors(void) {
  expect("kitten", 1, NULL, "kiten kitteen mitten", "0-5:0~1 6-12:0~1 14-20:0~1");
  expect("kitten", 1, OPTIONS(TRAWL_OPT_METRIC, TRAWL_METRIC_HAMMING), "kiten mitten", "6-12:0~1");
  expect("cat", 1, NULL, "a cats", "2-5:0");
  expect("cat", 1, OPTIONS(TRAWL_OPT_EDIT_ENDS, TRAWL_EDIT_ENDS_ALL), "a cats",
         "2-4:0~1 2-5:0 2-6:0~1");
}

static void bases(void) {
  expect("ARN", 0, OPTIONS(TRAWL_OPT_IUPAC, TRAWL_IUPAC_STRICT), "agu-AGN-ANT-AG-", "0-3:0 4-7:0");
  expect("AR", 0, OPTIONS(TRAWL_OPT_IUPAC, TRAWL_IUPAC_LOOSE), "AN-AY-AK", "0-2:0 6-8:0");
  expect("AAC,GATC", 0, OPTIONS(TRAWL_OPT_BOTH_STRANDS, 1), "GTTGATC", "0-3:0r 3-7:1 3-7:1r");
}

static void words_and_case(void) {
  expect("a[", 0, OPTIONS(TRAWL_OPT_IGNORE_CASE, 1), "A[ a{", "0-2:0");
  expect("cat", 0, OPTIONS(TRAWL_OPT_WHOLE_WORDS, 1), "cat_ cat, écat cat", "5-8:0 16-19:0");
}

static void utf8(void) {
  expect("σο,да", 0, OPTIONS(TRAWL_OPT_UTF8, 1, TRAWL_OPT_IGNORE_CASE, 1), "ΣΟ ДА", "0-4:0 5-9:1");
  expect("a※b", 0, OPTIONS(TRAWL_OPT_UTF8, 1, TRAWL_OPT_JOKER, 0x203B), "a中b a\377b",
         "0-5:0 6-9:0");
  expect("кот", 1, OPTIONS(TRAWL_OPT_UTF8, 1), "к😀т", "0-8:0~1");
  expect("да", 0, OPTIONS(TRAWL_OPT_UTF8, 1, TRAWL_OPT_WHOLE_WORDS, 1), "«да» еда", "2-6:0");
}

static void motifs_and_anchors(void) {
  const uint64_t *motif = OPTIONS(TRAWL_OPT_SYNTAX, TRAWL_SYNTAX_MOTIF);
  expect("ACGTTCAT<GG>", 1, motif, "TTACGTTCATCGGTT", "2-13:0~1");
  expect("^[a-c]{2}\\x2E,\\d$", 0, motif, "ab.ab.1 2", "0-3:0 8-9:1");
  expect("AC", 0, OPTIONS(TRAWL_OPT_ANCHOR, TRAWL_ANCHOR_END, TRAWL_OPT_ANCHOR_SLACK, 1), "ACACT",
         "2-4:0");
}

static void names(void) {
  expect("Michael", 1, OPTIONS(TRAWL_OPT_METRIC, TRAWL_METRIC_SWAPS), "Micheal Rachael", "0-7:0~1");
  expect("abc,bcde", 0, OPTIONS(TRAWL_OPT_MODE, TRAWL_MODE_BEST), "abcde", "1-5:1");
  expect("C++", 0, OPTIONS(TRAWL_OPT_WHOLE_WORDS, TRAWL_WORDS_UNSPLIT), "C++17 ABC++", "0-3:0");
  expect("Zürich", 0, OPTIONS(TRAWL_OPT_UTF8, 1, TRAWL_OPT_IGNORE_ACCENTS, 1), "Zurich", "0-6:0");
}

int main(void) {
  motifs_and_anchors();
  names();
  modes();
  jokers();
  errors();
  bases();
  words_and_case();
  utf8();
}
