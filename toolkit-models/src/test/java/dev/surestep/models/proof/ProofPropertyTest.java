package dev.surestep.models.proof;

import static dev.surestep.models.proof.AwkwardProblem.Form.CATEGORIES;
import static dev.surestep.models.proof.AwkwardProblem.Form.NARROW;
import static dev.surestep.models.proof.AwkwardProblem.Form.SPARSE;
import static dev.surestep.models.proof.AwkwardProblem.Form.WIDE;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.surestep.core.Report;
import dev.surestep.core.Solver;
import dev.surestep.core.Stop;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Model;
import dev.surestep.models.Trainer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/**
 * Every awkward problem is proved in few passes, and no reported gap is below the true excess. For a long run, set
 * {@code -Dsurestep.draws=2000}, and {@code -Dsurestep.firstDraw} for other seeds.
 */
class ProofPropertyTest {
    private static final int DRAWS = Integer.getInteger("surestep.draws", 25);
    private static final int FIRST = Integer.getInteger("surestep.firstDraw", 0);

    /** The reference's own rounding. */
    private static final double SLACK = 1e-13;

    @Test
    void logisticAndSquared() {
        check(List.of("squared", "logistic", "logistic"), false, 100);
    }

    /** In the first a huge cell hides a class, and in the second it leaves a weight with no curvature. */
    @ParameterizedTest
    @ValueSource(longs = {10_243, 11_366})
    void drawsWithAHugeCell(long seed) {
        AwkwardProblem problem = new AwkwardProblem(seed, List.of("squared", "logistic", "logistic"), false);
        Report report = problem.trainer().fit(problem.dataset()).report();
        assertThat(report.stop()).isEqualTo(Stop.CONVERGED);
        assertThat(report.passes()).isLessThanOrEqualTo(100);
    }

    /** A shift that all classes share is slow to leave beside a huge cell: with Cholesky, under L1, and with QR. */
    @ParameterizedTest
    @ValueSource(longs = {50_022, 53_047, 53_063})
    void aSoftmaxKeepsNoCommonShift(long seed) {
        AwkwardProblem problem = new AwkwardProblem(seed, List.of("logistic", "logistic", "logistic"), false);
        Report report = problem.trainer().fit(problem.dataset()).report();
        assertThat(report.stop()).isEqualTo(Stop.CONVERGED);
        assertThat(report.passes()).isLessThanOrEqualTo(60);
    }

    @Test
    void otherSmoothLosses() {
        check(List.of("squared-hinge", "huber=1.35", "poisson", "gamma", "tweedie=1.5"), false, 300);
    }

    @Test
    void kinkedLosses() {
        check(List.of("hinge", "absolute", "quantile=0.9"), false, 1000);
    }

    @Test
    void withOrWithoutAPenalty() {
        check(List.of("squared", "logistic", "huber=1.35", "poisson", "absolute"), true, 1000);
    }

    /** A third of these are wide. Their reference also starts from a far tighter run, since its own steps are partial. */
    @Test
    void everyFormPenaltyAndLoss() {
        List<String> losses = List.of(
                "squared",
                "logistic",
                "logistic",
                "squared-hinge",
                "huber=1.35",
                "poisson",
                "gamma",
                "tweedie=1.5",
                "hinge",
                "absolute",
                "quantile=0.9");
        List<AwkwardProblem.Form> forms = List.of(NARROW, WIDE, NARROW, CATEGORIES, SPARSE, NARROW);
        List<String> faults = new ArrayList<>();
        List<String> unproved = new ArrayList<>();
        int draws = Math.max(DRAWS, 48);
        ListAppender<ILoggingEvent> decisions = new ListAppender<>();
        Logger log = (Logger) LoggerFactory.getLogger("dev.surestep.models.internal.linear");
        Set<String> reached = new TreeSet<>();
        decisions.start();
        log.addAppender(decisions);
        log.setLevel(Level.DEBUG);
        for (int draw = FIRST; draw < FIRST + draws; draw++) {
            AwkwardProblem problem = new AwkwardProblem(draw, losses, true, forms.get(draw % forms.size()), true);
            Model model = problem.fit(Solver.auto().withMaxPasses(5000));
            Model early = problem.fit(Solver.auto().withMaxPasses(4 + draw % 36));
            Model tight = problem.fit(Solver.auto()
                    .withTolerance(1e-10)
                    .withMaxPasses(model.report().passes() * 2));
            Reference reference = new Reference(problem);
            double least =
                    Math.min(reference.least(reference.pointOf(tight)), reference.objective(reference.pointOf(model)));
            judge(draw, problem, reference, least, List.of(model, early), faults);
            if (model.report().stop() != Stop.CONVERGED
                    && !(problem.mayRecede() && model.report().stop() == Stop.NO_MINIMIZER)) {
                unproved.add(draw + " " + problem + ": " + model.report());
            }
            decisions.list.forEach(event -> Pattern.compile("[A-Z]\\w+[a-z](?= on)|interior-point")
                    .matcher(event.getFormattedMessage())
                    .results()
                    .forEach(form -> reached.add(form.group())));
            decisions.list.clear();
        }
        log.setLevel(null);
        log.detachAppender(decisions);
        System.out.printf(
                "%d draws, %d false, %d unproved%n%s%n",
                draws, faults.size(), unproved.size(), String.join("\n", unproved));
        assertThat(faults).isEmpty();
        assertThat(unproved).hasSizeLessThanOrEqualTo(draws / 200);
        assertThat(reached)
                .contains(
                        "CholeskyHessian",
                        "QrHessian",
                        "Woodbury",
                        "BlockDiagonal",
                        "GramLasso",
                        "ColumnLasso",
                        "interior-point");
    }

    /** Notes each gap that is below the true excess, and returns the largest share of a gap that is true. */
    private static double judge(
            int draw,
            AwkwardProblem problem,
            Reference reference,
            double least,
            List<Model> models,
            List<String> faults) {
        double tightest = 0;
        for (Model each : models) {
            double excess = 1 - least / reference.objective(reference.pointOf(each));
            double gap = each.report().relativeGap().orElseThrow();
            boolean isZero =
                    gap == 0 && least < 1e-13 * reference.objective(new double[reference.pointOf(each).length]);
            if (excess > gap + SLACK && !isZero) {
                faults.add(Text.format("%d FALSE, the excess is %.1e: %s: %s", draw, excess, problem, each.report()));
            }
            tightest = Math.max(tightest, gap > 1e-9 ? excess / gap : 0);
        }
        return tightest;
    }

    private static void check(List<String> losses, boolean mayLackPenalty, double mostPasses) {
        List<String> faults = new ArrayList<>();
        double[] passes = new double[DRAWS];
        double tightest = 0;
        for (int draw = 0; draw < DRAWS; draw++) {
            AwkwardProblem problem = new AwkwardProblem(FIRST + draw, losses, mayLackPenalty);
            Trainer<Model> trainer = problem.trainer();
            Model model = trainer.withSolver(Solver.auto().withMaxPasses(2 * mostPasses))
                    .fit(problem.dataset());
            Model early = trainer.withSolver(Solver.auto().withMaxPasses(4 + draw % 12))
                    .fit(problem.dataset());
            Report report = model.report();
            passes[draw] = report.passes();
            Reference reference = new Reference(problem);
            double least = reference.least(reference.pointOf(model));
            tightest =
                    Math.max(tightest, judge(FIRST + draw, problem, reference, least, List.of(model, early), faults));
            boolean mayRecede = problem.mayRecede() && report.stop() == Stop.NO_MINIMIZER;
            if (!(report.stop() == Stop.CONVERGED || mayRecede) || report.passes() > mostPasses) {
                faults.add(FIRST + draw + " " + problem + ": " + report);
            }
        }
        Arrays.sort(passes);
        System.out.printf(
                "%s: %d draws, %d faults, passes %.0f in the median and %.0f at most%n",
                losses, DRAWS, faults.size(), passes[DRAWS / 2], passes[DRAWS - 1]);
        assertThat(faults).withFailMessage(String.join("\n", faults)).isEmpty();
        // The reference finds nearly the whole of some gap, so it would also find one that is too small.
        assertThat(tightest).isGreaterThan(0.5);
    }
}
