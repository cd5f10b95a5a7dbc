package dev.surestep.models.internal.interop;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.data.Alignment;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.loss.Link;
import dev.surestep.models.internal.model.Layer;
import dev.surestep.models.internal.model.ModelData;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a linear model as LIBLINEAR's text, and warns of whatever that format changes. */
public final class LiblinearWriter {
    private static final Logger LOG = LoggerFactory.getLogger(LiblinearWriter.class);
    private static final int CLASSES_SHOWN = 20;

    private final ModelData model;
    private final Layer layer;
    private final Schema.Indexed schema;
    private final Optional<long[]> ownLabels;
    /** The classes as the file lists them. At equal scores LIBLINEAR picks the second of two, and the first of more. */
    private final List<Integer> order;

    private LiblinearWriter(ModelData model) {
        this.model = model;
        layer = model.layers().get(0);
        schema = Alignment.indexed(model.schema());
        ownLabels = WholeLabels.of(model.classes(), Integer.MAX_VALUE);
        List<Integer> ties = model.tieOrder();
        order = ties.size() == 2 ? List.of(ties.get(1), ties.get(0)) : ties;
    }

    public static void write(ModelData model, Path file) {
        if (model.layers().size() > 1) {
            throw new BadInputException(file + ": LIBLINEAR's format cannot hold a network; export it as ONNX");
        }
        if (model.isAdditive() || model.decision().changesPredictions()) {
            throw new BadInputException(file + ": LIBLINEAR's format cannot hold "
                    + (model.isAdditive() ? "curves and pairs" : "a threshold or a calibration")
                    + "; export the model as ONNX or SQL");
        }
        if (model.link() == Link.LOG || model.link() == Link.LOGIT) {
            throw new BadInputException(file + ": LIBLINEAR would predict this model's score, not the mean "
                    + (model.link() == Link.LOG ? "exp(score)" : "share") + "; export it as ONNX");
        }
        if (model.hasOffsets()) {
            throw new BadInputException(file + ": LIBLINEAR has no offsets or exposures; export the model as ONNX");
        }
        LiblinearWriter writer = new LiblinearWriter(model);
        if (writer.schema.features() * writer.layer.outputs() > Limits.FEATURES) {
            throw new BadInputException(Text.format(
                    "%s: LIBLINEAR's format lists every index up to the largest, which makes %,d weights; the limit is %,d",
                    file, writer.schema.features() * writer.layer.outputs(), Limits.FEATURES));
        }
        SafeFiles.write(file, writer::writeTo);
        writer.warn(file);
    }

    private void writeTo(OutputStream stream) throws IOException {
        Writer out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.US_ASCII));
        int classes = model.classes().size();
        boolean hasBias = Arrays.stream(layer.biases()).anyMatch(bias -> bias != 0);
        out.write("solver_type " + solver() + "\nnr_class " + Math.max(2, classes) + "\n");
        if (classes > 0) {
            out.write(order.stream()
                    .map(c -> " " + ownLabels.map(own -> own[c]).orElse((long) c))
                    .collect(Collectors.joining("", "label", "\n")));
        }
        out.write("nr_feature " + schema.features() + "\nbias " + (hasBias ? 1 : -1) + "\nw\n");
        double[] zeros = new double[layer.outputs()];
        for (int index = schema.first(), stored = 0; stored < schema.columns(); index++) {
            if (schema.indices()[stored] == index) {
                writeRow(out, layer.weights(), stored++);
            } else {
                writeRow(out, zeros, 0);
            }
        }
        if (hasBias) {
            writeRow(out, layer.biases(), 0);
        }
        out.flush();
    }

    /** The type decides only whether LIBLINEAR predicts numbers, classes, or classes with probabilities. */
    private LiblinearSolver solver() {
        if (model.classes().isEmpty()) {
            return LiblinearSolver.L2R_L2LOSS_SVR;
        }
        if (model.link() != Link.NONE) {
            return LiblinearSolver.L2R_LR;
        }
        return LiblinearSolver.L2R_L2LOSS_SVC.loss.equals(model.provenance().get("loss"))
                ? LiblinearSolver.L2R_L2LOSS_SVC
                : LiblinearSolver.L2R_L1LOSS_SVC_DUAL;
    }

    /** Every weight is followed by a space, without which liblinear-java would not find its end. */
    private void writeRow(Writer out, double[] weights, int row) throws IOException {
        // LIBLINEAR's one score speaks for its first label, and ours for the larger.
        double sign = order.size() == 2 && order.get(0) == 0 ? -1 : 1;
        for (int c = 0; c < layer.outputs(); c++) {
            out.write(Text.number(sign * weights[row * layer.outputs() + (order.size() > 2 ? order.get(c) : 0)]));
            out.write(' ');
        }
        out.write('\n');
    }

    private void warn(Path file) {
        List<String> classes = model.classes();
        if (ownLabels.isEmpty()) {
            LOG.warn(
                    "{}: LIBLINEAR's labels are 32-bit whole numbers, so the classes are numbered in order: {}",
                    file,
                    IntStream.range(0, Math.min(CLASSES_SHOWN, classes.size()))
                            .mapToObj(c -> c + " is " + classes.get(c))
                            .collect(Collectors.joining(", ", "", classes.size() > CLASSES_SHOWN ? ", ..." : "")));
        }
        if (schema.first() == 0) {
            LOG.warn("{}: LIBLINEAR's indices start at 1, so add 1 to each index of the rows that it predicts", file);
        }
        if (model.schema() instanceof Schema.Named) {
            LOG.warn("{}: LIBLINEAR has no column names; its indices count the model's feature names from 1", file);
        }
        TableSteps.warnOfLoss(model.schema(), file);
        if (model.link() == Link.LOGISTIC && classes.size() > 2) {
            LOG.warn("{}: LIBLINEAR has no softmax, so it gives the same labels but other probabilities", file);
        }
    }
}
