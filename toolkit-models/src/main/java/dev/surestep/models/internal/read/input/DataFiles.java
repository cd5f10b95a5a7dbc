package dev.surestep.models.internal.read.input;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.models.internal.data.Blanks;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The data files that some paths stand for, which are opened one after the other. */
public final class DataFiles implements Supplier<@Nullable Input> {
    /** What Spark, Hadoop and Excel keep beside the data. A partition's name may start in the same way. */
    private static final Pattern HIDDEN = Pattern.compile("[._][^=]*|~\\$.*");

    private static final Pattern ESCAPE = Pattern.compile("(?:%\\p{XDigit}{2})+");

    private record File(Path path, long size, Map<String, String> partitions) {}

    private final List<File> files = new ArrayList<>();
    private final ReadPlan plan;
    private final String name;
    private int next;

    public DataFiles(List<Path> paths, ReadPlan plan) {
        this.plan = plan;
        if (paths.isEmpty()) {
            throw new BadInputException("there is no file to read");
        }
        name = paths.get(0) + (paths.size() == 1 ? "" : " and " + (paths.size() - 1) + " more");
        for (Path path : paths) {
            try {
                if (Files.isDirectory(path)) {
                    addFolder(path);
                } else {
                    files.add(new File(path, Files.size(path), Map.of()));
                }
            } catch (IOException e) {
                throw unreadable(path, e);
            } catch (UncheckedIOException e) {
                throw unreadable(path, e.getCause());
            }
        }
    }

    private void addFolder(Path folder) throws IOException {
        if (Files.exists(folder.resolve("_delta_log")) || Files.exists(folder.resolve(".hoodie"))) {
            throw new BadInputException(
                    folder
                            + ": it is a table with a log, whose files also hold rows that were deleted; export it as plain Parquet");
        }
        int before = files.size();
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file : all.filter(Files::isRegularFile).sorted().toList()) {
                List<String> steps = StreamSupport.stream(
                                folder.relativize(file).spliterator(), false)
                        .map(Path::toString)
                        .toList();
                if (Files.size(file) > 0
                        && steps.stream().noneMatch(HIDDEN.asMatchPredicate())
                        && !Compression.isNoData(String.join("/", steps))) {
                    files.add(new File(file, Files.size(file), partitions(steps.subList(0, steps.size() - 1))));
                }
            }
        }
        if (files.size() == before) {
            throw new BadInputException(folder + ": the folder holds no data file");
        }
    }

    /** Returns the cells that folders such as {@code year=2024} stand for, as Hive writes them. */
    private static Map<String, String> partitions(List<String> folders) {
        Map<String, String> cells = new LinkedHashMap<>();
        for (String folder : folders) {
            String[] halves = folder.split("=", 2);
            if (halves.length == 2 && !halves[0].isEmpty()) {
                cells.put(
                        unescaped(halves[0]),
                        halves[1].equals("__HIVE_DEFAULT_PARTITION__") ? "" : Blanks.trim(unescaped(halves[1])));
            }
        }
        return cells;
    }

    private static String unescaped(String text) {
        return ESCAPE.matcher(text)
                .replaceAll(run -> Matcher.quoteReplacement(URLDecoder.decode(run.group(), StandardCharsets.UTF_8)));
    }

    private static BadInputException unreadable(Path path, @Nullable IOException fault) {
        return new BadInputException(path + ": cannot read: " + SafeFiles.cause(Objects.requireNonNull(fault)), fault);
    }

    public String name() {
        return name;
    }

    /** Tells whether the files have columns, or rows, beyond those of the first. */
    public boolean areSeveral() {
        return files.size() > 1 || !files.get(0).partitions.isEmpty();
    }

    /** Opens the next file, or returns null after the last. */
    @Override
    public @Nullable Input get() {
        if (next == files.size()) {
            return null;
        }
        Path path = files.get(next++).path;
        try {
            return Input.of(path, plan.encoding);
        } catch (IOException e) {
            throw unreadable(path, e);
        }
    }

    /** Returns the cells that the last file's folders stand for. */
    public Map<String, String> partitions() {
        return files.get(next - 1).partitions;
    }

    /** Returns the share of all files that has been read, given that of the last. */
    public double progress(double ofLast) {
        double before = files.stream().limit(next - 1L).mapToLong(File::size).sum();
        return (before + (Double.isNaN(ofLast) && areSeveral() ? 0 : ofLast) * files.get(next - 1).size)
                / files.stream().mapToLong(File::size).sum();
    }
}
