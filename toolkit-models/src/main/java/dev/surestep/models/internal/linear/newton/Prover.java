package dev.surestep.models.internal.linear.newton;

import dev.surestep.core.Estimate;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.driver.Halt;
import dev.surestep.core.internal.driver.ProofSchedule;
import dev.surestep.core.internal.driver.Run;
import dev.surestep.core.internal.driver.State;
import dev.surestep.models.internal.linear.Centre;
import dev.surestep.models.internal.linear.Draw;
import dev.surestep.models.internal.linear.Expansion;
import dev.surestep.models.internal.linear.Iterate;
import dev.surestep.models.internal.linear.Shape;
import dev.surestep.models.internal.linear.curvature.Curvature;
import dev.surestep.models.internal.linear.curvature.Step;
import dev.surestep.models.internal.linear.proof.DualityGap;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when a certificate is worth its passes, and hands what it finds to the stopping test. */
final class Prover {
    private static final Logger LOG = LoggerFactory.getLogger(Prover.class);

    private final Run run;
    private final Curvature curvature;
    private final IntFunction<String> names;
    private final Function<Iterate, DualityGap> gaps;

    private final ProofSchedule plain;
    private final ProofSchedule byNewton;

    Prover(Run run, Curvature curvature, IntFunction<String> names, Function<Iterate, DualityGap> gaps) {
        this.run = run;
        this.curvature = curvature;
        this.names = names;
        this.gaps = gaps;
        plain = new ProofSchedule(run.tolerance());
        byNewton = new ProofSchedule(run.tolerance());
    }

    /** A loss that is not known to be convex has no certificate, and is judged by its gradient. */
    private static boolean canProve(Iterate at) {
        return at.shape().loss().isConvex();
    }

    /** Shows the stopping test a new point. */
    void show(Iterate at) {
        if (canProve(at)) {
            run.submit(gaps.apply(at).unproved(), 1);
        } else {
            double[] gradient = at.rows().centre().gradientOutside(at.gradient(), at.shape(), 1);
            double smooth = at.objective() - run.proximal().value(at.x());
            run.observe(at.point(), new Estimate(at.sample().size(), smooth, 0, gradient, 0));
        }
    }

    /** Tries the rows' own slopes as the dual point if they look good enough, unless few drawn rows can do the work. */
    void tryPlain(Iterate at) {
        if (!canProve(at) || (curvature.isFactored() && drawnShare(at, curvature.model(at)) < 0.5)) {
            return;
        }
        Estimate loss = at.loss().estimate();
        double estimate = DualityGap.estimate(at.penalty(), at.x(), loss.gradient(), loss.value()) / at.objective();
        if (plain.isDue(estimate)) {
            LOG.debug("trying the rows' own slopes as a proof, at an estimated gap of {}", estimate);
            run.submit(gaps.apply(at).plain(), estimate);
            plain.failed(estimate, 1.0 / 3);
        }
    }

    private static double drawnShare(Iterate at, DualityGap.Model model) {
        Draw draw = model.draw();
        return draw == null ? 1 : (double) draw.size() / at.sample().size();
    }

    /** Tries the dual point of a Newton step once the step expects little enough. */
    void tryNewton(Iterate at, Step step) {
        if (!canProve(at)) {
            return;
        }
        double expected = step.decrease() / at.objective();
        if (byNewton.isDue(expected * curvature.looseness(at))) {
            LOG.debug("trying a Newton step as a proof, at an expected gap of {}", expected);
            curvature.sharpen(at);
            DualityGap.Model model = curvature.model(at);
            run.submit(gaps.apply(at).byNewton(model, curvature.isFactored() ? null : step.direction()), expected);
            byNewton.failed(expected * curvature.looseness(at), 0.1);
            curvature.distrust();
        } else {
            run.submit(
                    mayBeZero(at, expected)
                            ? gaps.apply(at).asZero()
                            : gaps.apply(at).unproved(),
                    expected);
        }
    }

    /** An optimum of zero shows in steps that keep expecting much of an objective that is tiny beside the scores. */
    private static boolean mayBeZero(Iterate at, double expected) {
        return !(expected < 0.01)
                && (!at.shape().loss().classifies() || at.objective() < 1e-20)
                && (at.objective() <= 1e-24 * at.loss().sizes().curvatureTimesSquaredScore()
                        || !at.rows().centre().isNone());
    }

    /** Tries whatever may still give a bound, when the steps make no more progress. */
    void tryAll(Iterate at) {
        if (canProve(at)) {
            curvature.sharpen(at);
            run.submit(gaps.apply(at).byNewton(curvature.model(at), null), 1);
        }
    }

    Halt stalled(Iterate at) {
        int column = curvature.unresolvedColumn(at);
        if (column >= 0) {
            return new Halt(
                    Stop.STALLED,
                    "double precision cannot tell the feature '" + names.apply(column)
                            + "' from a combination of the others; drop it, or centre the features before taking their powers");
        }
        if (at.objective() < Double.MIN_NORMAL / run.tolerance()) {
            return new Halt(Stop.STALLED, "the objective underflows; the labels are too small for double precision");
        }
        column = coarsestColumn(at);
        return column < 0
                ? run.stalled()
                : new Halt(
                        Stop.STALLED,
                        "no step lowers the objective within rounding error, most of which comes from the feature '"
                                + names.apply(column) + "'");
    }

    /** Returns the column with the largest terms if those cancel by many digits, and otherwise −1. */
    private static int coarsestColumn(Iterate at) {
        Shape shape = at.shape();
        double[] squares = at.rows().columnMoments()[1];
        Centre centre = at.rows().centre();
        for (int i = 0; i < centre.columns().length; i++) {
            squares[centre.columns()[i]] += centre.offsets()[i] * centre.offsets()[i];
        }
        Expansion.Sizes sizes = at.loss().sizes();
        double largest = 1e6 * sizes.slope() / sizes.curvature();
        int coarsest = -1;
        for (int j = 0; j < shape.weights(); j++) {
            double term = Math.abs(at.x()[j]) * Math.sqrt(squares[j / shape.outputs()]);
            if (term > largest || squares[j / shape.outputs()] == Double.POSITIVE_INFINITY) {
                largest = term;
                coarsest = j / shape.outputs();
            }
        }
        return coarsest;
    }

    void saveOrRestore(State state) {
        plain.saveOrRestore(state, "plain-below");
        byNewton.saveOrRestore(state, "newton-below");
    }
}
