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

// A TRAWL_OPT_ key and its value.
struct option {
  std::uint32_t key;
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
