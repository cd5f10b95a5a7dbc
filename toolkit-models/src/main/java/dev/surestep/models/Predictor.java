package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Origin;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.output.Column;
import dev.surestep.models.internal.output.Sink;
import dev.surestep.models.internal.output.TextSink;
import dev.surestep.models.internal.output.TypedFormat;
import dev.surestep.models.internal.output.TypedSink;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes a model's predictions, one line for each row, as {@code surestep predict} does. A row that was skipped as bad keeps its
 * place, with empty cells. A predictor is immutable: each {@code with} method returns a new one.
 *
 * <pre>{@code
 * Predictor.of(model).withProbabilities().write(Dataset.batches(source, ReadOptions.forModel(model)), Path.of("out.parquet"));
 * }</pre>
 */
public final class Predictor {
    private enum Part {
        PROBABILITIES
    }

    private final Model model;
    private final Set<Part> parts;

    private Predictor(Model model, Set<Part> parts) {
        this.model = model;
        this.parts = parts;
    }

    /** Returns a predictor that writes the {@link ReadOptions#withKeptColumns kept columns} and then the prediction. */
    public static Predictor of(Model model) {
        return new Predictor(model, Set.of());
    }

    /**
     * Adds the probability of each class.
     *
     * @throws BadInputException if the model predicts a number
     */
    public Predictor withProbabilities() {
        if (model instanceof Regressor) {
            throw new BadInputException("the model predicts a number, so it has no probabilities");
        }
        return with(Part.PROBABILITIES);
    }

    private Predictor with(Part part) {
        return new Predictor(
                model, Stream.concat(parts.stream(), Stream.of(part)).collect(Collectors.toSet()));
    }

    /**
     * Writes a file atomically, and closes the stream. It is Parquet if its name ends in {@code .parquet}, which needs the module
     * {@code toolkit-sources}, and otherwise text as {@link #print} gives.
     *
     * @throws UncheckedIOException if the file cannot be written
     */
    public void write(Stream<Dataset> batches, Path file) {
        try (batches) {
            TypedFormat format = TypedSink.formatOf(file);
            SafeFiles.write(file, out -> {
                if (format == null) {
                    write(
                            batches,
                            isCsv -> new TextSink(new OutputStreamWriter(out, StandardCharsets.UTF_8), isCsv, "\n"));
                } else {
                    try (TypedSink sink = new TypedSink(format, out)) {
                        write(batches, isCsv -> sink);
                    }
                }
            });
        }
    }

    /**
     * Prints CSV with a header if any columns are kept, and otherwise bare lines with tabs between their cells. It closes the stream.
     *
     * @throws UncheckedIOException if the writer fails
     */
    public void print(Stream<Dataset> batches, Writer out) {
        try (batches) {
            write(batches, isCsv -> new TextSink(out, isCsv, System.lineSeparator()));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write the predictions: " + SafeFiles.cause(e), e);
        }
    }

    private void write(Stream<Dataset> batches, Function<Boolean, Sink> sinks) throws IOException {
        Sink sink = null;
        for (Iterator<Dataset> each = batches.iterator(); each.hasNext(); ) {
            Dataset batch = each.next();
            List<Column> columns = kept(batch);
            sink = sink != null ? sink : sinks.apply(!columns.isEmpty());
            addPredictions(batch, columns);
            sink.begin(columns);
            int[] bad = batch.badRows();
            for (int row = 0, skipped = 0; row + skipped < batch.rows() + bad.length; ) {
                int at = row;
                boolean isBad = skipped < bad.length && bad[skipped] == row + skipped;
                sink.add(
                        isBad
                                ? null
                                : columns.stream()
                                        .map(column -> column.cell().apply(at))
                                        .toArray(String[]::new));
                skipped += isBad ? 1 : 0;
                row += isBad ? 0 : 1;
            }
        }
        if (sink != null) {
            sink.finish();
        }
    }

    private static List<Column> kept(Dataset batch) {
        Origin origin = batch.table.origin();
        List<Column> columns = new ArrayList<>();
        batch.keptColumns()
                .forEach((name, cells) -> columns.add(new Column(
                        name, Objects.requireNonNull(origin).keptTypes().get(name), cells::get)));
        return columns;
    }

    private void addPredictions(Dataset batch, List<Column> columns) {
        String label = model.data.schema() instanceof Schema.Named named ? named.label() : "label";
        String name =
                columns.stream().map(Column::name).anyMatch(label::equalsIgnoreCase) ? "predicted_" + label : label;
        double[][] scores = model.scores(batch);
        if (!(model instanceof Classifier classifier)) {
            columns.add(Column.ofNumbers(name, row -> model.data.link().mean(scores[row][0])));
            return;
        }
        List<String> classes = classifier.classes();
        columns.add(new Column(
                name,
                classes.stream().allMatch(each -> CellType.ofText(each) == CellType.LONG)
                        ? CellType.LONG
                        : CellType.STRING,
                row -> classifier.label(scores[row])));
        if (parts.contains(Part.PROBABILITIES)) {
            double[][] chances =
                    Arrays.stream(scores).map(classifier::probabilitiesOf).toArray(double[][]::new);
            IntStream.range(0, classes.size())
                    .forEach(c ->
                            columns.add(Column.ofNumbers("probability_" + classes.get(c), row -> chances[row][c])));
        }
    }
}
