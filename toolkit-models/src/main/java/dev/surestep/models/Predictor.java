package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.models.internal.data.CellType;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Origin;
import dev.surestep.models.internal.model.Explainer;
import dev.surestep.models.internal.output.Column;
import dev.surestep.models.internal.output.Sink;
import dev.surestep.models.internal.output.TextSink;
import dev.surestep.models.internal.output.TypedFormat;
import dev.surestep.models.internal.output.TypedSink;
import dev.surestep.models.internal.tuning.Deciding;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntFunction;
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
        PROBABILITIES,
        SCORES,
        EXPLANATIONS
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
        ((Classifier) model).probabilitiesOf(new double[model.scorer().outputs()]);
        if (model.provenance().containsKey("class-weights")
                && !model.data.decision().isCalibrated()) {
            Deciding.noteDistortion();
        }
        return with(Part.PROBABILITIES);
    }

    /** Adds the raw scores: one for regression and for two classes, and otherwise one for each class. */
    public Predictor withScores() {
        return with(Part.SCORES);
    }

    /**
     * Adds the base and each term's part in the scores. Text then always has a header.
     *
     * @throws BadInputException for a network
     */
    public Predictor withExplanations() {
        if (!model.explainer().entries().isEmpty()
                && !model.data.terms().spread().isKnown()) {
            Faults.log()
                    .warn(
                            "the model does not have the means of its training rows, so its parts are not centred; train it"
                                    + " again for those");
        }
        return with(Part.EXPLANATIONS);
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
            save(file, sinks -> write(batches, sinks));
        }
    }

    /** Writes to the sink that it asks for, by saying whether text needs a header. */
    @FunctionalInterface
    interface Writing {
        void to(Function<Boolean, Sink> sinks) throws IOException;
    }

    static void save(Path file, Writing writing) {
        TypedFormat format = TypedSink.formatOf(file);
        SafeFiles.write(file, out -> {
            if (format == null) {
                writing.to(isCsv -> new TextSink(new OutputStreamWriter(out, StandardCharsets.UTF_8), isCsv, "\n"));
            } else {
                try (TypedSink sink = new TypedSink(format, out)) {
                    writing.to(isCsv -> sink);
                }
            }
        });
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
            sink = sink != null ? sink : sinks.apply(!columns.isEmpty() || parts.contains(Part.EXPLANATIONS));
            double[][] scores = model.scores(batch);
            addPredictions(row -> scores[row], columns);
            for (int c = 0; parts.contains(Part.SCORES) && c < model.scorer().outputs(); c++) {
                int score = c;
                columns.add(Column.ofNumbers("score" + suffix(c), row -> scores[row][score]));
            }
            if (parts.contains(Part.EXPLANATIONS)) {
                addExplanations(batch, columns);
            }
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

    static List<Column> kept(Dataset batch) {
        Origin origin = batch.table.origin();
        List<Column> columns = new ArrayList<>();
        batch.keptColumns()
                .forEach((name, cells) -> columns.add(new Column(
                        name, Objects.requireNonNull(origin).keptTypes().get(name), cells::get)));
        return columns;
    }

    private String suffix(int score) {
        return model.scorer().outputs() == 1 ? "" : "_" + model.data.classes().get(score);
    }

    /** A row's parts are worked out with its first cell, and kept for its others. */
    private void addExplanations(Dataset batch, List<Column> columns) {
        Explainer explainer = model.explainer();
        IntFunction<double[][]> all = explainer.parts(batch.table);
        AtomicReference<double[][]> latest = new AtomicReference<>(new double[0][]);
        for (int c = 0; c < explainer.base().length; c++) {
            int score = c;
            columns.add(Column.ofNumbers("base" + suffix(c), row -> {
                if (score == 0) {
                    latest.set(all.apply(row));
                }
                return explainer.base()[score];
            }));
            IntStream.range(0, explainer.names().size())
                    .forEach(place -> columns.add(Column.ofNumbers(
                            "part_" + explainer.names().get(place) + suffix(score),
                            row -> Objects.requireNonNull(latest.get())[score][place])));
        }
    }

    /** Returns a predictor with probabilities if the model has any. */
    static Predictor withAll(Model model) {
        return new Predictor(model, model.data.readout().hasProbabilities() ? Set.of(Part.PROBABILITIES) : Set.of());
    }

    void addPredictions(IntFunction<double[]> scores, List<Column> columns) {
        String name =
                model.data.predictionName(columns.stream().map(Column::name).toList());
        if (!(model instanceof Classifier classifier)) {
            columns.add(Column.ofNumbers(name, row -> model.data.link().mean(scores.apply(row)[0])));
            return;
        }
        List<String> classes = classifier.classes();
        columns.add(new Column(
                name,
                classes.stream().allMatch(each -> CellType.ofText(each) == CellType.LONG)
                        ? CellType.LONG
                        : CellType.STRING,
                row -> classifier.label(scores.apply(row))));
        if (parts.contains(Part.PROBABILITIES)) {
            // A row's probabilities are worked out with the first, and kept for the others.
            double[] chances = new double[classes.size()];
            IntStream.range(0, classes.size())
                    .forEach(c -> columns.add(Column.ofNumbers("probability_" + classes.get(c), row -> {
                        if (c == 0) {
                            System.arraycopy(
                                    classifier.probabilitiesOf(scores.apply(row)), 0, chances, 0, chances.length);
                        }
                        return chances[c];
                    })));
        }
    }
}
