// libtrawl for C++17: a thin layer over trawl.h, whose comments say what each call does.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//   trawl::automaton words({"he", "she", "his", "hers"});
//   for (const trawl::match &found : words.find("ushers")) std::cout << found.start << '\n';
//
// Handles own what they hold, and are moved, not copied. A failure throws trawl::error.

#ifndef TRAWL_HPP
#define TRAWL_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "trawl.h"

namespace trawl {

using match = trawl_match;
using crossing = trawl_crossing;

// A TRAWL_OPT_ key and its value, as C has them. The compiler checks only the typed options below.
struct option {
  std::uint32_t key;
  std::uint64_t value;
};

namespace detail {

// An option that is on or off. Its key makes it a type of its own.
template <std::uint32_t Key>
struct flag {
  constexpr explicit flag(bool on = true) : value(on) {}
  bool value;
};

template <std::uint32_t Key>
struct number {
  constexpr explicit number(std::uint64_t amount) : value(amount) {}
  std::uint64_t value;
};

// A byte, a code point, or TRAWL_NONE.
template <std::uint32_t Key>
struct symbol {
  // A char may be signed, and the byte 0xFF would then become TRAWL_NONE.
  template <class Code, class = std::enable_if_t<std::is_integral_v<Code>>>
  constexpr explicit symbol(Code code)
      : value(sizeof code == 1 ? static_cast<unsigned char>(code)
                               : static_cast<std::uint64_t>(code)) {}
  std::uint64_t value;
};

// The key of a typed option. Other types have no `value` here, which rules out their overloads.
template <class Option>
struct key_of {};
template <template <std::uint32_t> class Kind, std::uint32_t Key>
struct key_of<Kind<Key>> : std::integral_constant<std::uint32_t, Key> {};

}  // namespace detail

// Declares an enum together with its key.
#define TRAWL_CHOICE(name, key, ...)               \
  enum class name : std::uint64_t { __VA_ARGS__ }; \
  template <>                                      \
  struct detail::key_of<name> : std::integral_constant<std::uint32_t, key> {}

// The typed options. Each knows its key, so a value cannot be given to the wrong option.
TRAWL_CHOICE(mode, TRAWL_OPT_MODE, all = TRAWL_MODE_ALL, earliest = TRAWL_MODE_EARLIEST,
             leftmost_first = TRAWL_MODE_LEFTMOST_FIRST,
             leftmost_longest = TRAWL_MODE_LEFTMOST_LONGEST, best = TRAWL_MODE_BEST);
TRAWL_CHOICE(metric, TRAWL_OPT_METRIC, edit = TRAWL_METRIC_EDIT, hamming = TRAWL_METRIC_HAMMING,
             swaps = TRAWL_METRIC_SWAPS);
TRAWL_CHOICE(edit_ends, TRAWL_OPT_EDIT_ENDS, best = TRAWL_EDIT_ENDS_BEST, all = TRAWL_EDIT_ENDS_ALL);
using joker = detail::symbol<TRAWL_OPT_JOKER>;
using joker_except = detail::symbol<TRAWL_OPT_JOKER_EXCEPT>;
using ignore_case = detail::flag<TRAWL_OPT_IGNORE_CASE>;
using ignore_accents = detail::flag<TRAWL_OPT_IGNORE_ACCENTS>;
TRAWL_CHOICE(iupac, TRAWL_OPT_IUPAC, off = TRAWL_IUPAC_OFF, strict = TRAWL_IUPAC_STRICT,
             loose = TRAWL_IUPAC_LOOSE);
using both_strands = detail::flag<TRAWL_OPT_BOTH_STRANDS>;
TRAWL_CHOICE(whole_words, TRAWL_OPT_WHOLE_WORDS, off = 0, on = 1, unsplit = TRAWL_WORDS_UNSPLIT);
using utf8 = detail::flag<TRAWL_OPT_UTF8>;
TRAWL_CHOICE(syntax, TRAWL_OPT_SYNTAX, literal = TRAWL_SYNTAX_LITERAL, motif = TRAWL_SYNTAX_MOTIF);
TRAWL_CHOICE(anchor, TRAWL_OPT_ANCHOR, none = TRAWL_ANCHOR_NONE, start = TRAWL_ANCHOR_START,
             end = TRAWL_ANCHOR_END, both = TRAWL_ANCHOR_BOTH);
using anchor_slack = detail::number<TRAWL_OPT_ANCHOR_SLACK>;
TRAWL_CHOICE(engine, TRAWL_OPT_ENGINE, fastest = TRAWL_ENGINE_FASTEST,
             textbook = TRAWL_ENGINE_TEXTBOOK);
TRAWL_CHOICE(simd, TRAWL_OPT_SIMD, best = TRAWL_SIMD_BEST, baseline = TRAWL_SIMD_BASELINE,
             bits_256 = TRAWL_SIMD_256);
using memory_limit = detail::number<TRAWL_OPT_MEMORY_LIMIT>;

#undef TRAWL_CHOICE

// Any one typed option of a build.
class setting {
 public:
  template <class Option, std::uint32_t Key = detail::key_of<Option>::value>
  constexpr setting(Option chosen) : key_(Key) {
    if constexpr (std::is_enum_v<Option>)
      value_ = static_cast<std::uint64_t>(chosen);
    else
      value_ = chosen.value;
  }
  constexpr std::uint32_t key() const noexcept { return key_; }
  constexpr std::uint64_t value() const noexcept { return value_; }

 private:
  std::uint32_t key_;
  std::uint64_t value_ = 0;
};

// The typed option of a scanner. It has no `key_of`, so a builder does not take it.
struct threads {
  constexpr explicit threads(std::uint64_t count) : value(count) {}
  std::uint64_t value;
};

class error : public std::runtime_error {
 public:
  explicit error(trawl_status status) : runtime_error(trawl_status_text(status)), status_(status) {}
  error(trawl_status status, const trawl_error &cause)
      : runtime_error(cause.message),
        status_(status),
        pattern_(cause.pattern),
        offset_(cause.offset) {}

  trawl_status status() const noexcept { return status_; }
  // The pattern that a build refused and the byte at fault in it, or TRAWL_NONE.
  std::uint64_t pattern() const noexcept { return pattern_; }
  std::uint64_t offset() const noexcept { return offset_; }

 private:
  trawl_status status_;
  std::uint64_t pattern_ = TRAWL_NONE, offset_ = TRAWL_NONE;
};

namespace detail {

struct deleter {
  void operator()(trawl_builder *handle) const noexcept { trawl_builder_free(handle); }
  void operator()(trawl_automaton *handle) const noexcept { trawl_automaton_free(handle); }
  void operator()(trawl_scanner *handle) const noexcept { trawl_scanner_free(handle); }
};

// In C++20 a string_view would take {"a", "b"} for the two ends of one string.
struct listed : std::string_view {
  template <class String, class = std::enable_if_t<std::is_convertible_v<String, std::string_view>>>
  listed(const String &string) : std::string_view(string) {}
};

template <class Range>
using if_settings = std::enable_if_t<
    std::is_convertible_v<decltype(*std::begin(std::declval<const Range &>())), setting>>;

template <class Settings>
std::vector<option> untyped(const Settings &settings) {
  std::vector<option> options;
  for (setting chosen : settings) options.push_back({chosen.key(), chosen.value()});
  return options;
}

// Returns whether there is more.
inline bool check(trawl_status status) {
  if (status < 0) throw error(status);
  return status == TRAWL_MORE;
}

// Makes a call that takes `out, capacity, needed`, and repeats it if `guess` was too small.
template <class Result = std::string, class Size = std::size_t, class Call>
Result fetch(std::size_t guess, Call call) {
  Result out(guess, typename Result::value_type{});
  for (bool more = true; more;) {
    Size needed = 0;
    more = check(call(out.data(), out.size(), &needed));
    out.resize(static_cast<std::size_t>(needed));
  }
  return out;
}

// Repeats a scan until it has no more matches.
template <class Call>
std::vector<match> drain(Call call) {
  std::vector<match> all;
  match part[256];
  for (bool more = true; more;) {
    std::size_t count = 0;
    more = check(call(part, std::size(part), &count));
    all.insert(all.end(), part, part + count);
  }
  return all;
}

}  // namespace detail

class automaton;

// For patterns that differ in their errors, or that come one at a time.
class builder {
 public:
  builder() {
    trawl_builder *made = nullptr;
    detail::check(trawl_builder_new(&made));
    handle_.reset(made);
  }
  builder &set(std::uint32_t key, std::uint64_t value) {
    detail::check(trawl_builder_set(get(), key, value));
    return *this;
  }
  builder &set(setting chosen) { return set(chosen.key(), chosen.value()); }
  builder &add(std::string_view pattern, std::uint32_t max_errors = 0) {
    detail::check(trawl_builder_add(get(), pattern.data(), pattern.size(), max_errors));
    return *this;
  }
  automaton build() const;
  trawl_builder *get() const noexcept { return handle_.get(); }

 private:
  std::unique_ptr<trawl_builder, detail::deleter> handle_;
};

// One thread's position in a stream or a batch. It may outlive its automaton.
class scanner {
 public:
  explicit scanner(const automaton &patterns);
  scanner &set(std::uint32_t key, std::uint64_t value) {
    detail::check(trawl_scanner_set(get(), key, value));
    return *this;
  }
  scanner &set(threads count) { return set(TRAWL_SCAN_THREADS, count.value); }
  void reset() { detail::check(trawl_scanner_reset(get())); }
  // The matches that this chunk settles; with TRAWL_LAST, all that remain.
  std::vector<match> scan(std::string_view chunk, std::uint32_t flags = 0) {
    return detail::drain(
        [&](auto... out) { return trawl_scan(get(), chunk.data(), chunk.size(), flags, out...); });
  }
  std::vector<match> scan_records(std::string_view bytes,
                                  const std::vector<std::uint64_t> &offsets) {
    if (offsets.empty()) return {};
    return detail::drain([&](auto... out) {
      return trawl_scan_records(get(), bytes.data(), bytes.size(), offsets.data(),
                                offsets.size() - 1, out...);
    });
  }
  // Each record's best match, and in `second` the best of any other pattern.
  std::vector<match> best_records(std::string_view bytes, const std::vector<std::uint64_t> &offsets,
                                  std::vector<match> *second = nullptr) {
    std::vector<match> best(offsets.empty() ? 0 : offsets.size() - 1);
    if (second) second->resize(best.size());
    detail::check(trawl_best_records(get(), bytes.data(), bytes.size(), offsets.data(), best.size(),
                                     best.data(), second ? second->data() : nullptr));
    return best;
  }
  std::vector<std::uint64_t> count_records(std::string_view bytes,
                                           const std::vector<std::uint64_t> &offsets,
                                           std::uint64_t at_most = UINT64_MAX) {
    std::vector<std::uint64_t> counts(offsets.empty() ? 0 : offsets.size() - 1);
    detail::check(trawl_count_records(get(), bytes.data(), bytes.size(), offsets.data(),
                                      counts.size(), at_most, counts.data()));
    return counts;
  }
  trawl_scanner *get() const noexcept { return handle_.get(); }

 private:
  std::unique_ptr<trawl_scanner, detail::deleter> handle_;
};

// The matches of a text, found as they are walked, once. The text must outlive it.
class match_range {
 public:
  class iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = match;
    using difference_type = std::ptrdiff_t;
    using pointer = const match *;
    using reference = const match &;

    iterator() = default;
    reference operator*() const { return current_; }
    pointer operator->() const { return &current_; }
    iterator &operator++() {
      range_->next_++;
      return *this = range_->begin();
    }
    iterator operator++(int) {
      iterator before = *this;
      ++*this;
      return before;
    }
    bool operator==(const iterator &other) const { return range_ == other.range_; }
    bool operator!=(const iterator &other) const { return range_ != other.range_; }

   private:
    friend class match_range;
    explicit iterator(match_range *range) : range_(range), current_(range->part_[range->next_]) {}
    match_range *range_ = nullptr;
    match current_{};
  };

  iterator begin() {
    for (; next_ == count_ && more_; next_ = 0)
      more_ = detail::check(trawl_scan(scanner_.get(), text_.data(), text_.size(), TRAWL_LAST,
                                       part_, std::size(part_), &count_));
    return next_ < count_ ? iterator(this) : end();
  }
  iterator end() const { return {}; }

 private:
  friend class automaton;
  match_range(const automaton &patterns, std::string_view text) : scanner_(patterns), text_(text) {}
  scanner scanner_;
  std::string_view text_;
  match part_[64]{};
  std::size_t next_ = 0, count_ = 0;
  bool more_ = true;
};

// A compiled set of patterns. Any number of threads may share it.
class automaton {
 public:
  // `patterns` is any range of strings.
  template <class Strings,
            class = decltype(std::string_view(*std::begin(std::declval<Strings &>())))>
  explicit automaton(const Strings &patterns, std::uint32_t max_errors = 0,
                     const std::vector<trawl::option> &options = {}) {
    builder collected;
    for (const auto &[key, value] : options) collected.set(key, value);
    for (const auto &pattern : patterns) collected.add(pattern, max_errors);
    *this = collected.build();
  }
  explicit automaton(std::initializer_list<detail::listed> patterns, std::uint32_t max_errors = 0,
                     const std::vector<trawl::option> &options = {})
      : automaton(std::vector<std::string_view>(patterns.begin(), patterns.end()), max_errors,
                  options) {}
  // `settings` is a list or any range of typed options.
  template <class Strings, class Settings = std::initializer_list<setting>,
            class = decltype(std::string_view(*std::begin(std::declval<Strings &>()))),
            class = detail::if_settings<Settings>>
  explicit automaton(const Strings &patterns, std::uint32_t max_errors, const Settings &settings)
      : automaton(patterns, max_errors, detail::untyped(settings)) {}
  template <class Settings = std::initializer_list<setting>, class = detail::if_settings<Settings>>
  explicit automaton(std::initializer_list<detail::listed> patterns, std::uint32_t max_errors,
                     const Settings &settings)
      : automaton(patterns, max_errors, detail::untyped(settings)) {}

  static automaton load(std::string_view saved) {
    return made_by(
        [&](auto... out) { return trawl_automaton_load(saved.data(), saved.size(), out...); });
  }
  std::string save() const {
    return detail::fetch(0, [&](auto... out) { return trawl_automaton_save(get(), out...); });
  }

  std::vector<match> find(std::string_view text) const {
    // Searching a long text twice would cost more than a scanner does.
    if (text.size() > 4096) return scanner(*this).scan(text, TRAWL_LAST);
    return detail::fetch<std::vector<match>, std::uint64_t>(
        16, [&](auto... out) { return trawl_find(get(), text.data(), text.size(), out...); });
  }
  match_range matches(std::string_view text) const { return match_range(*this, text); }
  // A temporary string would be gone before the first match.
  template <class Allocator>
  void matches(const std::basic_string<char, std::char_traits<char>, Allocator> &&) const = delete;
  std::uint64_t count(std::string_view text) const {
    std::uint64_t total = 0;
    detail::check(trawl_find(get(), text.data(), text.size(), nullptr, 0, &total));
    return total;
  }

  std::string align(std::string_view text, const match &found) const {
    return detail::fetch(15, [&](auto... out) {
      return trawl_align(get(), text.data(), text.size(), &found, out...);
    });
  }
  std::string describe(std::uint32_t format = TRAWL_DESCRIBE_TEXT) const {
    return detail::fetch(
        0, [&](auto... out) { return trawl_automaton_describe(get(), format, out...); });
  }
  std::string trace(std::string_view text) const {
    return detail::fetch(
        0, [&](auto... out) { return trawl_trace(get(), text.data(), text.size(), out...); });
  }
  std::string steps(std::string_view text, std::uint32_t format = TRAWL_STEPS_HTML) const {
    return detail::fetch(0, [&](auto... out) {
      trawl_error cause;
      trawl_status status = trawl_steps(get(), text.data(), text.size(), format, out..., &cause);
      return status < 0 ? throw error(status, cause) : status;
    });
  }
  std::uint64_t info(std::uint32_t key) const {
    std::uint64_t value = 0;
    detail::check(trawl_automaton_info(get(), key, &value));
    return value;
  }
  std::uint64_t option(std::uint32_t key) const {
    std::uint64_t value = 0;
    detail::check(trawl_automaton_option(get(), key, &value));
    return value;
  }
  template <class Option, std::uint32_t Key = detail::key_of<Option>::value>
  Option option() const {
    return static_cast<Option>(option(Key));
  }
  const trawl_automaton *get() const noexcept { return handle_.get(); }

 private:
  friend class builder;
  automaton() = default;
  template <class Call>
  static automaton made_by(Call call) {
    trawl_automaton *made = nullptr;
    trawl_error cause;
    if (trawl_status status = call(&made, &cause); status < 0) throw error(status, cause);
    automaton result;
    result.handle_.reset(made);
    return result;
  }
  std::unique_ptr<trawl_automaton, detail::deleter> handle_;
};

inline automaton builder::build() const {
  return automaton::made_by([&](auto... out) { return trawl_builder_build(get(), out...); });
}

inline scanner::scanner(const automaton &patterns) {
  trawl_scanner *made = nullptr;
  detail::check(trawl_scanner_new(patterns.get(), &made));
  handle_.reset(made);
}

inline std::uint64_t count_crossings(const std::vector<match> &matches) {
  std::uint64_t total = 0;
  detail::check(trawl_crossings(matches.data(), matches.size(), 0, nullptr, 0, &total));
  return total;
}

// At most `most` of the pairs of matches that share a symbol, without the first `skip`.
inline std::vector<crossing> crossings(const std::vector<match> &matches, std::uint64_t skip = 0,
                                       std::size_t most = SIZE_MAX) {
  std::uint64_t total = count_crossings(matches);
  std::uint64_t wanted = std::min<std::uint64_t>(most, total > skip ? total - skip : 0);
  std::vector<crossing> pairs(static_cast<std::size_t>(wanted));
  detail::check(
      trawl_crossings(matches.data(), matches.size(), skip, pairs.data(), pairs.size(), &total));
  return pairs;
}

inline std::vector<bool> crossed(const std::vector<match> &matches) {
  std::vector<std::uint8_t> flags(matches.size());
  detail::check(trawl_crossed(matches.data(), matches.size(), flags.data()));
  return std::vector<bool>(flags.begin(), flags.end());
}

inline std::string cut(std::string_view text, const std::vector<match> &matches) {
  return detail::fetch(text.size(), [&](auto... out) {
    return trawl_cut(text.data(), text.size(), matches.data(), matches.size(), out...);
  });
}

// `replacements` is any range with one string for each pattern.
template <class Strings = std::initializer_list<std::string_view>>
std::string replace(std::string_view text, const std::vector<match> &matches,
                    const Strings &replacements) {
  std::string bytes;
  std::vector<std::uint64_t> offsets{0};
  for (const auto &replacement : replacements) offsets.push_back(bytes.append(replacement).size());
  return detail::fetch(text.size(), [&](auto... out) {
    return trawl_replace(text.data(), text.size(), matches.data(), matches.size(), bytes.data(),
                         bytes.size(), offsets.data(), offsets.size() - 1, out...);
  });
}

// The matches with their offsets in a TRAWL_UNIT_.
[[nodiscard]] inline std::vector<match> convert_offsets(std::string_view text, std::uint32_t unit,
                                                        std::vector<match> matches) {
  detail::check(
      trawl_convert_offsets(text.data(), text.size(), unit, matches.data(), matches.size()));
  return matches;
}

}  // namespace trawl

#endif  // TRAWL_HPP
