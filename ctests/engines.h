// Sets of patterns that between them reach every engine.
#ifndef ENGINES_H
#define ENGINES_H

#include "check.h"

typedef struct {
  const char *engine;  // As the plan names it.
  const char *letters;
  size_t patterns, len;
  uint32_t errors;
  uint64_t options[5];
} pattern_set;

// The end of "seeds (8-grams, stride 4):". Without the colon it would match a rejected choice.
#define SEEDS "):"
#define BASES "ACGT"
#define LETTERS "abcdefghijklmnopqrstuvwxyz"
// Seeds cannot span so many jokers.
#define GAPPED "????abcd"
#define JOKERS TRAWL_OPT_JOKER, '?'
#define HAMMING TRAWL_OPT_METRIC, TRAWL_METRIC_HAMMING

static const pattern_set SETS[] = {
    {"bit planes:", GAPPED, 1, 16, 0, {JOKERS}},
    {"bit planes:", GAPPED, 1, 30, 2, {JOKERS, HAMMING}},
    {"bit planes:", BASES, 1, 12, 2, {0}},
    {"bit planes:", LETTERS, 1, 7, 1, {TRAWL_OPT_UTF8, 1, TRAWL_OPT_IGNORE_CASE, 1}},
    {SEEDS, BASES, 600, 40, 0, {TRAWL_OPT_BOTH_STRANDS, 1}},
    {SEEDS, BASES, 300, 32, 1, {TRAWL_OPT_IUPAC, TRAWL_IUPAC_LOOSE}},
    {SEEDS, LETTERS, 600, 16, 1, {HAMMING}},
    {"nibble tables:", LETTERS, 3, 9, 0, {0}},
    {"at stride 2:", LETTERS, 2000, 8, 0, {0}},
    {"at stride 1:", LETTERS, 600, 3, 0, {TRAWL_OPT_IGNORE_CASE, 1}},
    {"table of prefixes:", BASES, 300, 4, 0, {0}},
    {"DFA:", BASES, 3000, 5, 0, {0}},
    {"edit table:", BASES, 96, 24, 6, {0}},
    {"known sites:", BASES, 2000, 16, 3, {HAMMING, TRAWL_OPT_ANCHOR, TRAWL_ANCHOR_START}},
    {"whole words:", LETTERS "   ", 600, 7, 2, {TRAWL_OPT_WHOLE_WORDS, 1}},
    {"bit-parallel:", BASES, 1, 8, 6, {0}},
    {"bit-parallel:", BASES, 14, 24, 8, {0}},
    {"bit-parallel:", BASES, 7, 40, 20, {HAMMING}},
    {"bit-parallel:", BASES, 1, 70, 50, {HAMMING}},
    {"textbook", BASES, 3, 10, 1, {TRAWL_OPT_ENGINE, TRAWL_ENGINE_TEXTBOOK}},
};

// The same random letters at every call, in memory for the caller to free. A set's patterns are
// the beginning of this text, cut into pieces.
static inline char *text_for(const pattern_set *set, size_t len) {
  char *text = malloc(len);
  uint64_t state = 1, letters = strlen(set->letters);
  for (size_t i = 0; i < len; i++) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    text[i] = set->letters[(state >> 32) * letters >> 32];
  }
  return text;
}

static inline trawl_builder *builder_for(const pattern_set *set) {
  trawl_builder *builder;
  char *patterns = text_for(set, set->patterns * set->len);
  OK(trawl_builder_new(&builder));
  for (size_t i = 0; i < set->patterns; i++)
    OK(trawl_builder_add(builder, patterns + i * set->len, set->len, set->errors));
  for (const uint64_t *option = set->options; *option; option += 2)
    OK(trawl_builder_set(builder, (uint32_t)option[0], option[1]));
  free(patterns);
  return builder;
}

// Runs of A, from 200 to 239 long.
static inline trawl_builder *builder_of_long_runs(void) {
  trawl_builder *builder;
  char run[240];
  memset(run, 'A', sizeof run);
  OK(trawl_builder_new(&builder));
  for (size_t len = 200; len < sizeof run; len++) OK(trawl_builder_add(builder, run, len, 0));
  return builder;
}

// A text that defeats any filter for those: only its first run is long enough, and only just.
static inline char *short_runs(size_t len) {
  char *text = memset(malloc(len), 'A', len);
  for (size_t at = 200; at < len; at += 200) text[at] = 'C';
  return text;
}

static inline int plan_names(const trawl_automaton *automaton, const char *words) {
  char plan[4096] = "";
  OK(trawl_automaton_describe(automaton, TRAWL_DESCRIBE_PLAN, plan, sizeof plan - 1, &(size_t){0}));
  if (!strstr(plan, words)) fprintf(stderr, "no \"%s\" in the plan:\n%s", words, plan);
  return strstr(plan, words) != NULL;
}

static inline trawl_automaton *automaton_for(const pattern_set *set, uint64_t simd) {
  trawl_automaton *automaton;
  trawl_builder *builder = builder_for(set);
  OK(trawl_builder_set(builder, TRAWL_OPT_SIMD, simd));
  OK(trawl_builder_build(builder, &automaton, NULL));
  trawl_builder_free(builder);
  CHECK(!set->engine || plan_names(automaton, set->engine));
  return automaton;
}

#endif
