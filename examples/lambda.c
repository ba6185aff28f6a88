// Four searches in the genome of phage lambda: an exact set, a joker, a primer with an error, and
// a CRISPR guide with its PAM.
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <trawl.h>

enum { MOST_BASES = 100000, SHOWN = 6 };

static char genome[MOST_BASES];
static size_t genome_len;

static void fail(const char *message) {
  fprintf(stderr, "lambda: %s\n", message);
  exit(EXIT_FAILURE);
}

static void check(trawl_status status) {
  if (status < 0) fail(trawl_status_text(status));
}

static void read_fasta(const char *path) {
  FILE *file = fopen(path, "r");
  if (!file || fgetc(file) != '>') fail("cannot read that file as FASTA");
  int c;
  do c = fgetc(file);
  while (c != EOF && c != '\n');
  while ((c = fgetc(file)) != EOF) {
    if (c == '>' || genome_len == MOST_BASES) fail("this example reads one short sequence");
    if (!isspace(c)) genome[genome_len++] = (char)toupper(c);
  }
  fclose(file);
}

// `patterns` ends with NULL. `options` holds keys and their values, and ends with 0.
static trawl_automaton *build(const char *const *patterns, uint32_t max_errors,
                              const uint64_t *options) {
  trawl_builder *builder;
  trawl_automaton *automaton;
  trawl_error error;
  check(trawl_builder_new(&builder));
  for (; *options; options += 2) check(trawl_builder_set(builder, (uint32_t)options[0], options[1]));
  for (; *patterns; patterns++)
    check(trawl_builder_add(builder, *patterns, strlen(*patterns), max_errors));
  if (trawl_builder_build(builder, &automaton, &error) < 0) fail(error.message);
  trawl_builder_free(builder);
  return automaton;
}

// The first call counts the matches, and the second fetches them.
static trawl_match *find(const trawl_automaton *automaton, uint64_t *total) {
  check(trawl_find(automaton, genome, genome_len, NULL, 0, total));
  trawl_match *matches = calloc(*total + 1, sizeof *matches);
  check(trawl_find(automaton, genome, genome_len, matches, *total, total));
  return matches;
}

static void show_sites(const char *const *enzymes, const char *const *sites, uint64_t joker) {
  trawl_automaton *automaton = build(sites, 0, (const uint64_t[]){TRAWL_OPT_JOKER, joker, 0});
  uint64_t total;
  trawl_match *matches = find(automaton, &total);
  for (uint32_t pattern = 0; sites[pattern]; pattern++) {
    int count = 0;
    printf("  %-8s%-12s", enzymes[pattern], sites[pattern]);
    for (uint64_t i = 0; i < total; i++)
      if (matches[i].pattern == pattern && count++ < SHOWN)
        printf(" %" PRIu64, matches[i].start + 1);
    printf("%s (%d sites)\n", count > SHOWN ? " ..." : "", count);
  }
  free(matches);
  trawl_automaton_free(automaton);
}

static void show_alignments(const char *pattern, uint32_t max_errors, const uint64_t *options) {
  trawl_automaton *automaton = build((const char *[]){pattern, NULL}, max_errors, options);
  uint64_t total;
  trawl_match *matches = find(automaton, &total);
  for (const trawl_match *m = matches; m < matches + total; m++) {
    char cigar[64];
    size_t len;
    check(trawl_align(automaton, genome, genome_len, m, cigar, sizeof cigar, &len));
    printf("  %s  %" PRIu64 "-%" PRIu64 ", %s strand, distance %d, CIGAR %.*s\n", pattern,
           m->start + 1, m->end, m->strand ? "reverse" : "forward", m->distance, (int)len, cigar);
  }
  free(matches);
  trawl_automaton_free(automaton);
}

int main(int argc, char **argv) {
  if (argc != 2) fail("name a FASTA file, such as examples/lambda.fa");
  read_fasta(argv[1]);
  printf("%s: %zu bases, counted from 1\n", argv[1], genome_len);

  puts("\nRestriction sites, as an exact set:");
  show_sites((const char *[]){"EcoRI", "BamHI", "HindIII"},
             (const char *[]){"GAATTC", "GGATCC", "AAGCTT", NULL}, TRAWL_NONE);

  puts("\nA site with N as a joker:");
  show_sites((const char *[]){"BglI"}, (const char *[]){"GCCNNNNNGGC", NULL}, 'N');

  puts("\nA primer typed with a base missing, on both strands with up to 2 errors:");
  show_alignments("AGCACTGCACGGTGACCTGGA", 2, (const uint64_t[]){TRAWL_OPT_BOTH_STRANDS, 1, 0});

  puts("\nA CRISPR guide with up to 5 mismatches, none of them in its PAM:");
  show_alignments("AACGTGGTGTACCGGCTGTC<NGG>", 5,
                  (const uint64_t[]){TRAWL_OPT_SYNTAX, TRAWL_SYNTAX_MOTIF, TRAWL_OPT_IUPAC,
                                     TRAWL_IUPAC_STRICT, TRAWL_OPT_METRIC, TRAWL_METRIC_HAMMING,
                                     TRAWL_OPT_BOTH_STRANDS, 1, 0});
  if (fflush(stdout) != 0) fail("cannot write the output");
}
