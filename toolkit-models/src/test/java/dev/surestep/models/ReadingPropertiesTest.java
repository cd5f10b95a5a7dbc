package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.sun.management.ThreadMXBean;
import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Table;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.NumericChars;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;

class ReadingPropertiesTest {
    private static final long ALLOCATION_CAP = 32 << 20;

    @Property(seed = "1", tries = 800)
    void numbersAreCorrectlyRounded(
            @ForAll @NumericChars @StringLength(max = 18) String whole,
            @ForAll @NumericChars @StringLength(min = 1, max = 22) String fraction,
            @ForAll @IntRange(min = -330, max = 285) int exponent) {
        String plain = whole + "." + fraction;
        String[] spellings = {
            plain, "-" + plain, fraction, "0." + fraction, plain + "e" + exponent, fraction + "E" + exponent % 25
        };
        double[] exact = Arrays.stream(spellings)
                .mapToDouble(text -> Double.parseDouble(text) + 0.0)
                .toArray();
        String line = IntStream.range(0, exact.length)
                .mapToObj(j -> " " + j + ":" + spellings[j])
                .collect(Collectors.joining("", "1", "\n"));
        assertThat(Texts.cells(Texts.read(line))[0]).containsExactly(exact);
    }

    @Property(seed = "2", tries = 150)
    void libsvmTextRoundTrips(@ForAll("rows") List<double[]> rows, @ForAll Random random) {
        String end = List.of("\n", "\r\n", "\r", " # note\n\n").get(random.nextInt(4));
        String gap = List.of(" ", "\t", "  ").get(random.nextInt(3));
        int step = random.nextBoolean() ? 1 : 500_000_000;
        StringBuilder text = new StringBuilder();
        for (double[] row : rows) {
            List<String> pairs = new ArrayList<>();
            for (int j = 0; j < row.length; j++) {
                pairs.add((j + 1) * step + ":" + row[j]);
            }
            Collections.shuffle(pairs, random);
            text.append(row[0]).append(gap).append(String.join(gap, pairs)).append(end);
        }
        Table table = Texts.read(text.toString());
        assertThat(table.labels().targets())
                .containsExactly(rows.stream().mapToDouble(row -> row[0]).toArray());
        List<String> names = table.schema().names();
        double[][] cells = Texts.cells(table);
        for (int i = 0; i < cells.length; i++) {
            for (int j = 0; j < rows.get(i).length; j++) {
                int column = names.indexOf(Integer.toString((j + 1) * step));
                assertThat(column < 0 ? 0 : cells[i][column]).isEqualTo(rows.get(i)[j]);
            }
        }
    }

    @Property(seed = "3", tries = 200)
    void tablesRoundTrip(
            @ForAll("rows") List<double[]> rows,
            @ForAll @Size(3) List<@From("words") String> words,
            @ForAll Random random) {
        String separator = List.of(",", ";", "\t", "|").get(random.nextInt(4));
        String mark = separator.equals(",") || random.nextBoolean() ? "." : ",";
        StringBuilder text = new StringBuilder(random.nextBoolean() ? "A title\n\n" : "");
        text.append(String.join(separator, "a", "b", "c", "word", "Label")).append("\r\n");
        text.append(String.join(separator, "0" + mark + "5", "1", "2", "plain", "0"))
                .append("\r\n");
        for (int i = 0; i < rows.size(); i++) {
            for (double value : rows.get(i)) {
                text.append(Double.toString(value).replace(".", mark)).append(separator);
            }
            text.append('"')
                    .append(words.get(i % 3).replace("\"", "\"\""))
                    .append('"')
                    .append(separator)
                    .append(i)
                    .append("\r\n");
        }
        Table table = Texts.read(text.toString());
        double[][] cells = Texts.cells(table);
        assertThat(cells.length).isEqualTo(rows.size() + 1);
        for (int i = 0; i < rows.size(); i++) {
            double[] expected = Arrays.copyOf(rows.get(i), table.schema().columns());
            expected[table.schema().names().indexOf("word=" + words.get(i % 3))] = 1;
            assertThat(cells[i + 1]).containsExactly(expected);
        }
    }

    @Provide
    Arbitrary<List<double[]>> rows() {
        Arbitrary<Double> anyBits = Arbitraries.randomValue(random -> Double.longBitsToDouble(random.nextLong()))
                .filter(Double::isFinite);
        Arbitrary<Double> brief =
                Arbitraries.integers().between(-99_999, 99_999).map(digits -> digits / 1000.0);
        return Arbitraries.oneOf(anyBits, brief, Arbitraries.of(0.0, 1.0))
                .array(double[].class)
                .ofSize(3)
                .list()
                .ofMinSize(1)
                .ofMaxSize(12);
    }

    @Provide
    Arbitrary<String> words() {
        return Arbitraries.strings()
                .withChars("ab \"\\,;|\t\n#\u00e9")
                .ofMaxLength(8)
                .map(middle -> "w" + middle + "w");
    }

    /** Each damaged file is read or refused as bad input, within a cap on the time and on the memory allocated. */
    @Example
    void damagedFilesGiveOnlyTypedErrors() throws IOException {
        String libsvm = "# note\n+1 qid:2 1:0.5 3:-2e3\n-1 2:1250 2000000000:1\nyes 0:1\n";
        String csv = "Title\n\nsize;city;label\n1,5;\"Os\nlo\";yes\n-2;Rome;no\n3;Oslo;no\n";
        List<byte[]> seeds = List.of(
                libsvm.getBytes(StandardCharsets.UTF_8),
                csv.getBytes(StandardCharsets.UTF_8),
                "1,2,0\n3,4,1\n".getBytes(StandardCharsets.UTF_8),
                libsvm.getBytes(StandardCharsets.UTF_16),
                SourcesTest.compress("gz", libsvm),
                SourcesTest.compress("bzip2", libsvm),
                SourcesTest.compress("xz", csv),
                SourcesTest.zip("a"));
        List<ReadOptions> options = List.of(
                ReadOptions.defaults(),
                ReadOptions.forSchema(Texts.read(csv).schema()),
                ReadOptions.forSchema(Texts.read("1,2,0\n").schema()));
        int tries = Integer.getInteger("surestep.fuzz", 3000);
        assertTimeoutPreemptively(Duration.ofMillis(20L * tries), () -> {
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            Random random = new Random(4);
            int refused = 0;
            for (int i = 0; i < tries; i++) {
                byte[] bytes = damage(seeds.get(random.nextInt(random.nextInt(4) == 0 ? seeds.size() : 3)), random);
                long before = threads.getCurrentThreadAllocatedBytes();
                refused += isRefused(bytes, options.get(i % options.size())) ? 1 : 0;
                assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(ALLOCATION_CAP);
            }
            assertThat(refused).isBetween(tries / 10, tries * 9 / 10);
        });
    }

    private static boolean isRefused(byte[] bytes, ReadOptions options) {
        try {
            double[][] cells = Texts.cells(Texts.read(bytes, options));
            assertThat(Arrays.stream(cells).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite))
                    .isTrue();
            return false;
        } catch (BadInputException e) {
            assertThat(e.getMessage()).startsWith("in");
            return true;
        } catch (RuntimeException e) {
            throw new AssertionError(Faults.quote(new String(bytes, StandardCharsets.ISO_8859_1)), e);
        }
    }

    private static byte[] damage(byte[] seed, Random random) {
        String telling = " \t\r\n:,;\"#.-+e0199\\\0\377\302\240";
        StringBuilder text = new StringBuilder(new String(seed, StandardCharsets.ISO_8859_1));
        for (int edits = 1 + random.nextInt(4); edits > 0 && !text.isEmpty(); edits--) {
            int at = random.nextInt(text.length());
            switch (random.nextInt(5)) {
                case 0 -> text.setCharAt(at, (char) random.nextInt(256));
                case 1 -> text.delete(at, at + 1 + random.nextInt(20));
                case 2 -> text.insert(at, text.substring(random.nextInt(text.length())));
                default -> text.insert(at, telling.charAt(random.nextInt(telling.length())));
            }
        }
        return text.toString().getBytes(StandardCharsets.ISO_8859_1);
    }
}
