#include "lab.hpp"

static const char help[] = R"(Finds a pattern in which a joker stands for any one symbol.
Input, a line each: the text; the pattern; the joker; optionally, a symbol that it does not match.
Output: the position of each match, from 1.)";

static void solve(lab::Input &input, const lab::Flags &flags) {
  const std::string_view text = input.take("the text").text;
  const lab::Line pattern = input.take("the pattern");
  const auto take_symbol = [&](const char *what) {
    return input.take(what).as_symbol(what, input.is_utf8());
  };
  trawl::builder builder;
  builder.set(trawl::joker(take_symbol("the joker")));
  if (input.lines_left() > 0)
    builder.set(trawl::joker_except(take_symbol("what the joker does not match")));
  input.expect_end();

  lab::print_answer(lab::build(builder, {pattern}, input, flags), text, flags,
                    [](const trawl::match &found) { std::cout << found.start + 1 << '\n'; });
}

int main(int argc, char **argv) {
  return lab::Program{"lab-joker", help, lab::automaton_flags, solve}.run(argc, argv);
}
