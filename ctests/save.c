// trawl_automaton_save and trawl_automaton_load.
#include "check.h"

static char saved[200];
static size_t saved_len;

static void save_writes_what_fits_and_tells_the_size(void) {
  trawl_automaton *automaton =
      build("GA?TTC,CCATGA", 1, OPTIONS(TRAWL_OPT_JOKER, '?', TRAWL_OPT_BOTH_STRANDS, 1));
  size_t needed;
  CHECK(trawl_automaton_save(automaton, NULL, 0, &saved_len) == TRAWL_MORE);
  CHECK(saved_len < sizeof saved);
  CHECK(trawl_automaton_save(automaton, saved, 4, &needed) == TRAWL_MORE && needed == saved_len);
  CHECK(strcmp(saved, "\x89TRA") == 0);
  OK(trawl_automaton_save(automaton, saved, saved_len, &needed));
  CHECK(needed == saved_len);
  CHECK(trawl_automaton_save(NULL, NULL, 0, &needed) == TRAWL_ERR_ARGUMENT);
  CHECK(trawl_automaton_save(automaton, NULL, 1, &needed) == TRAWL_ERR_ARGUMENT);
  CHECK(trawl_automaton_save(automaton, NULL, 0, NULL) == TRAWL_ERR_ARGUMENT);
  trawl_automaton_free(automaton);
}

static void a_loaded_automaton_needs_its_bytes_no_longer(void) {
  char copy[sizeof saved];
  trawl_automaton *loaded;
  trawl_error error;
  uint64_t joker;
  OK(trawl_automaton_load(memcpy(copy, saved, saved_len), saved_len, &loaded, &error));
  memset(copy, 0, sizeof copy);
  CHECK(error.message[0] == 0);
  CHECK(finds(loaded, TEXT("GACTTC....TCTTGG"), "0-6:0 0-6:0~1r 10-16:1~1r"));
  OK(trawl_automaton_option(loaded, TRAWL_OPT_JOKER, &joker));
  CHECK(joker == '?');
  trawl_automaton_free(loaded);
}

// Loads from a block of just that size, so that a sanitizer sees any read past its end.
static int is_refused(size_t len, const char *cause) {
  char *copy = len ? memcpy(malloc(len), saved, len) : NULL;
  trawl_error error;
  trawl_automaton *loaded = (void *)&error;
  trawl_status status = trawl_automaton_load(copy, len, &loaded, &error);
  free(copy);
  return status == TRAWL_ERR_FORMAT && loaded == NULL && strstr(error.message, cause);
}

static void every_truncation_and_flipped_bit_is_refused(void) {
  for (size_t at = 0; at < saved_len; at++) {
    CHECK(is_refused(at, "saved automaton"));
    for (int bit = 0; bit < 8; bit++) {
      saved[at] ^= (char)(1 << bit);
      CHECK(is_refused(saved_len, "saved automaton"));
      saved[at] ^= (char)(1 << bit);
    }
  }
}

static void load_checks_its_arguments(void) {
  trawl_automaton *loaded;
  CHECK(trawl_automaton_load(NULL, saved_len, &loaded, NULL) == TRAWL_ERR_ARGUMENT);
  CHECK(trawl_automaton_load(saved, saved_len, NULL, NULL) == TRAWL_ERR_ARGUMENT);
  CHECK(trawl_automaton_load(saved, saved_len - 1, &loaded, NULL) == TRAWL_ERR_FORMAT);
}

static void a_newer_version_is_refused_by_name(void) {
  saved[8] = 2;
  CHECK(is_refused(saved_len, "format version 2"));
}

int main(void) {
  save_writes_what_fits_and_tells_the_size();
  a_loaded_automaton_needs_its_bytes_no_longer();
  every_truncation_and_flipped_bit_is_refused();
  load_checks_its_arguments();
  a_newer_version_is_refused_by_name();
}
