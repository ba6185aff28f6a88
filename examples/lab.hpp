// What the lab programs share: flags, failures, and the answer of lab-set and lab-joker.
#ifndef LAB_HPP
#define LAB_HPP

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <set>

#include <trawl.hpp>

#include "lab-input.hpp"

namespace lab {

using Flags = std::set<std::string_view>;

struct Flag {
  std::string_view name, help;
};

const Flag trace_flag{"--trace", "first tell each step of the build and the search"};
const Flag html_flag{"--html", "print a page to step through in a browser, in place of the answer"};
const std::vector<Flag> automaton_flags{
    {"--disjoint", "only matches that do not overlap, taking the one that ends first"},
    {"--stats", "add the automaton's vertices, greatest out-degree and longest chains"},
    {"--crossings", "add each pair of matches that share a symbol"},
    {"--cut", "add the text without every matched symbol"},
    {"--dot", "print the automaton for Graphviz in place of the answer"},
    html_flag,
    trace_flag};

struct Program {
  const char *name, *help;
  std::vector<Flag> flags;
  void (*solve)(Input &, const Flags &);

  int run(int argc, char **argv) const {
    [[maybe_unused]] const PlainStreams streams;
    std::string failure;
    try {
      std::ios::sync_with_stdio(false);
      std::cout.exceptions(std::ios::badbit);
      answer(Flags(argv + 1, argv + argc));
      std::cout.flush();
      return EXIT_SUCCESS;
    } catch (const std::bad_alloc &) {
      failure = "out of memory";
    } catch (const std::exception &error) {
      failure = error.what();
      if (std::cout.bad())
        failure = std::string("cannot write the answer: ") + std::strerror(errno);
    }
    std::cout.exceptions(std::ios::goodbit);
    std::cerr << name << ": " << failure << '\n';
    return EXIT_FAILURE;
  }

  void answer(const Flags &given) const {
    if (given.count("--help")) {
      std::cout << "Usage: " << name << " [FLAG]... < INPUT\n" << help << "\n\n";
      for (const Flag &flag : flags)
        std::cout << "  " << flag.name << std::string(13 - flag.name.size(), ' ') << flag.help
                  << '\n';
      return;
    }
    for (std::string_view word : given)
      if (std::none_of(flags.begin(), flags.end(), [&](Flag flag) { return flag.name == word; }))
        throw std::runtime_error(std::string(word) +
                                 " is not one of its flags, and the input is "
                                 "read from standard input; see --help");
    for (std::string_view word : given)
      if (given.count("--html") && word != "--html" && word != "--disjoint")
        throw std::runtime_error("--html prints only the page: leave out " + std::string(word));
    Input input;
    solve(input, given);
  }
};

// Builds from patterns that stand on these lines, and names the line of one that is refused.
inline trawl::automaton build(trawl::builder &builder, const std::vector<Line> &patterns,
                              const Input &input, const Flags &flags,
                              std::uint32_t max_errors = 0) {
  builder.set(trawl::utf8(input.is_utf8()));
  if (flags.count("--disjoint")) builder.set(trawl::mode::earliest);
  for (const Line &pattern : patterns) builder.add(pattern.text, max_errors);
  try {
    return builder.build();
  } catch (const trawl::error &error) {
    if (error.pattern() == TRAWL_NONE) throw;
    // The message starts with the pattern's number from 0, which would mislead here.
    const std::string message = error.what();
    patterns[error.pattern()].refuse(message.substr(message.find(": ") + 2));
  }
}

inline std::vector<trawl::match> in_symbols(const trawl::automaton &automaton,
                                            std::string_view text,
                                            const std::vector<trawl::match> &matches) {
  if (!automaton.option<trawl::utf8>().value) return matches;
  return trawl::convert_offsets(text, TRAWL_UNIT_CODE_POINTS, matches);
}

inline void print_trace(const trawl::automaton &automaton, std::string_view text,
                        const Flags &flags) {
  try {
    if (flags.count("--trace")) std::cout << automaton.trace(text) << '\n';
  } catch (const trawl::error &error) {
    if (error.status() != TRAWL_ERR_LIMIT) throw;
    throw std::runtime_error("the trace would be too long: try --trace on a smaller input");
  }
}

// Prints the page if it is asked for, and says whether it was.
inline bool print_page(const trawl::automaton &automaton, std::string_view text,
                       const Flags &flags) {
  if (!flags.count("--html")) return false;
  std::cout << automaton.steps(text);
  return true;
}

inline std::ostream &print_numbered(const trawl::match &found) {
  return std::cout << found.start + 1 << ' ' << found.pattern + 1;
}

inline void print_crossings(const std::vector<trawl::match> &matches) {
  const std::uint64_t total = trawl::count_crossings(matches);
  for (std::uint64_t done = 0; done < total; done += matches.size())
    for (const auto &[first, second] : trawl::crossings(matches, done, matches.size())) {
      std::cout << "crossing ";
      print_numbered(matches[first]) << ' ';
      print_numbered(matches[second]) << '\n';
    }
}

inline void print_answer(const trawl::automaton &automaton, std::string_view text,
                         const Flags &flags, void (*print_match)(const trawl::match &)) {
  if (print_page(automaton, text, flags)) return;
  print_trace(automaton, text, flags);
  if (flags.count("--dot")) {
    std::cout << automaton.describe(TRAWL_DESCRIBE_DOT);
    return;
  }
  // There can be far more matches than symbols, so they are kept only for the flags that need them.
  const bool keeps_all = flags.count("--crossings") || flags.count("--cut");
  std::vector<trawl::match> kept;
  const auto print_kept = [&] {
    for (const trawl::match &found : in_symbols(automaton, text, kept)) print_match(found);
  };
  for (const trawl::match &found : automaton.matches(text)) {
    kept.push_back(found);
    if (!keeps_all && kept.size() > text.size() / 8) {
      print_kept();
      kept.clear();
    }
  }
  print_kept();
  if (flags.count("--stats"))
    std::cout << "vertices " << automaton.info(TRAWL_INFO_VERTICES) << "\nmax-out-degree "
              << automaton.info(TRAWL_INFO_MAX_OUT_DEGREE) << "\nsuffix-chain "
              << automaton.info(TRAWL_INFO_SUFFIX_CHAIN) << "\noutput-chain "
              << automaton.info(TRAWL_INFO_OUTPUT_CHAIN) << '\n';
  if (flags.count("--crossings")) print_crossings(in_symbols(automaton, text, kept));
  if (flags.count("--cut")) std::cout << "rest " << trawl::cut(text, kept) << '\n';
}

}  // namespace lab

#endif
