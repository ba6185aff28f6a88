// Searches standard input through JNA: Search MAX_ERRORS PATTERN...
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.*;
import com.sun.jna.ptr.*;
import java.io.IOException;

public class Search {
  /** A part of trawl.h. A size_t is a long, as on every 64-bit system. */
  interface Trawl extends Library {
    int MORE = 1, OPT_UTF8 = 10, UNIT_UTF16 = 1;
    int MATCH_SIZE = 32, MATCH_START = 0, MATCH_END = 8, MATCH_PATTERN = 24, MATCH_DISTANCE = 28;
    int ERROR_SIZE = 256, ERROR_MESSAGE = 16;

    int trawl_builder_new(PointerByReference out);
    int trawl_builder_set(Pointer builder, int option, long value);
    int trawl_builder_add(Pointer builder, byte[] pattern, long len, int maxErrors);
    int trawl_builder_build(Pointer builder, PointerByReference out, Pointer error);
    int trawl_find(Pointer automaton, byte[] text, long len, Pointer out, long capacity, LongByReference total);
    int trawl_convert_offsets(byte[] text, long len, int unit, Pointer matches, long count);
    void trawl_builder_free(Pointer builder);
    void trawl_automaton_free(Pointer automaton);
    String trawl_status_text(int status);
  }

  static final Trawl C = Native.load("trawl", Trawl.class);

  static int check(int status) {
    if (status < 0) throw new IllegalStateException(C.trawl_status_text(status));
    return status;
  }

  static Pointer build(String[] patterns, int maxErrors) {
    var out = new PointerByReference();
    check(C.trawl_builder_new(out));
    Pointer builder = out.getValue();
    try (var error = new Memory(Trawl.ERROR_SIZE)) {
      check(C.trawl_builder_set(builder, Trawl.OPT_UTF8, 1));
      for (String pattern : patterns) {
        byte[] bytes = pattern.getBytes(UTF_8);
        check(C.trawl_builder_add(builder, bytes, bytes.length, maxErrors));
      }
      if (C.trawl_builder_build(builder, out, error) < 0)
        throw new IllegalArgumentException(error.getString(Trawl.ERROR_MESSAGE, "UTF-8"));
      return out.getValue();
    } finally {
      C.trawl_builder_free(builder);
    }
  }

  static void printMatches(Pointer automaton, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    var total = new LongByReference(64);
    Memory matches;
    long capacity;
    do { // At most twice: a buffer that is too small learns the total.
      capacity = total.getValue();
      matches = new Memory(capacity * Trawl.MATCH_SIZE);
    } while (check(C.trawl_find(automaton, bytes, bytes.length, matches, capacity, total)) == Trawl.MORE);
    check(C.trawl_convert_offsets(bytes, bytes.length, Trawl.UNIT_UTF16, matches, total.getValue()));
    for (long at = 0; at < total.getValue() * Trawl.MATCH_SIZE; at += Trawl.MATCH_SIZE) {
      int start = (int) matches.getLong(at + Trawl.MATCH_START);
      int end = (int) matches.getLong(at + Trawl.MATCH_END);
      System.out.printf("%d..%d %s: pattern %d, distance %d%n", start, end, text.substring(start, end),
          matches.getInt(at + Trawl.MATCH_PATTERN), matches.getShort(at + Trawl.MATCH_DISTANCE));
    }
  }

  public static void main(String[] args) throws IOException {
    if (args.length < 2 || !args[0].matches("[0-9]{1,9}")) {
      System.err.println("usage: Search MAX_ERRORS PATTERN... < TEXT");
      System.exit(2);
    }
    Pointer automaton = build(java.util.Arrays.copyOfRange(args, 1, args.length), Integer.parseInt(args[0]));
    try {
      printMatches(automaton, new String(System.in.readAllBytes(), UTF_8));
    } finally {
      C.trawl_automaton_free(automaton);
    }
  }
}
