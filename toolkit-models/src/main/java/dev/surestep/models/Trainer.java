package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.Proximal;
import dev.surestep.core.Solver;
import dev.surestep.core.internal.Checks;
import dev.surestep.models.internal.fit.OpenObjective;
import dev.surestep.models.internal.loss.AdaptedLoss;
import dev.surestep.models.internal.loss.HuberLoss;
import dev.surestep.models.internal.loss.QuantileLoss;
import dev.surestep.models.internal.loss.TweedieLoss;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Additive;
import dev.surestep.models.internal.task.Guess;
import dev.surestep.models.internal.task.Recipe;
import dev.surestep.models.internal.task.Threshold;
import dev.surestep.models.internal.tuning.Deciding;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import java.util.function.Function;

/**
 * Fits models. A trainer is immutable: each {@code with} method returns a new one, and one trainer may fit in many
 * threads at once. It minimises the weighted mean loss plus (l2/2)·‖w‖² + l1·‖w‖₁; intercepts are never penalised.
 *
 * <pre>{@code
 * Classifier model = Trainer.logistic().withL2(1e-4).fit(Dataset.read(Path.of("train.svm")));
 * }</pre>
 *
 * @param <M> the kind of model
 */
public final class Trainer<M extends Model> {
    final Recipe recipe;
    final Function<ModelData, M> wrap;

    private Trainer(Recipe recipe, Function<ModelData, M> wrap) {
        this.recipe = recipe;
        this.wrap = wrap;
    }

    /** Returns a trainer for logistic regression, which uses the softmax for more than two classes. */
    public static Trainer<Classifier> logistic() {
        return new Trainer<>(new Recipe("logistic"), Classifier::new);
    }

    /** Returns a trainer for least squares, (z − y)²/2: ridge regression, or the lasso with {@link #withL1}. */
    public static Trainer<Regressor> squared() {
        return new Trainer<>(new Recipe("squared"), Regressor::new);
    }

    /** Returns a trainer for a linear support vector machine: max(0, 1 − y·z), with each class against the rest. */
    public static Trainer<Classifier> hinge() {
        return new Trainer<>(new Recipe("hinge"), Classifier::new);
    }

    /** Returns a trainer for the squared hinge, max(0, 1 − y·z)², which is LIBLINEAR's default. */
    public static Trainer<Classifier> squaredHinge() {
        return new Trainer<>(new Recipe("squared-hinge"), Classifier::new);
    }

    /** Returns a trainer for least absolute deviations, which predicts the median. */
    public static Trainer<Regressor> absolute() {
        return new Trainer<>(new Recipe("absolute"), Regressor::new);
    }

    /** Returns a trainer that predicts a quantile: the value with the share {@code level} of the labels below it. */
    public static Trainer<Regressor> quantile(double level) {
        return new Trainer<>(new Recipe(new QuantileLoss(level)), Regressor::new);
    }

    /** Returns a trainer for Huber's loss: squared for errors up to a threshold in the labels' units, and then straight. */
    public static Trainer<Regressor> huber(double threshold) {
        return new Trainer<>(new Recipe(new HuberLoss(threshold)), Regressor::new);
    }

    /** Returns a trainer for counts, which predicts their mean, exp(z). See also {@link Dataset#withExposures}. */
    public static Trainer<Regressor> poisson() {
        return new Trainer<>(new Recipe("poisson"), Regressor::new);
    }

    /** Returns a trainer for amounts above 0, which predicts their mean, exp(z). */
    public static Trainer<Regressor> gamma() {
        return new Trainer<>(new Recipe("gamma"), Regressor::new);
    }

    /** Returns a trainer for amounts that may be 0, which predicts their mean, exp(z). The power lies between 1 and 2. */
    public static Trainer<Regressor> tweedie(double power) {
        return new Trainer<>(new Recipe(new TweedieLoss(power)), Regressor::new);
    }

    /** Returns a trainer for shares from 0 to 1, each of as many trials as its row's weight. It predicts the chance of a success. */
    public static Trainer<Regressor> binomial() {
        return new Trainer<>(new Recipe("binomial"), Regressor::new);
    }

    /**
     * Returns a trainer for a built-in loss as the command names it, such as {@code poisson} or {@code quantile=0.9}.
     *
     * @throws BadInputException if there is no such loss, or its setting is out of range
     */
    public static Trainer<Model> named(String loss) {
        return new Trainer<>(new Recipe(loss), Model::of);
    }

    /** Returns a trainer that predicts classes under a loss of your own. */
    public static Trainer<Classifier> classifier(CustomLoss loss) {
        return new Trainer<>(new Recipe(new AdaptedLoss(loss, true, 1)), Classifier::new);
    }

    /** Returns a trainer that predicts a number under a loss of your own. */
    public static Trainer<Regressor> regressor(CustomLoss loss) {
        return new Trainer<>(new Recipe(new AdaptedLoss(loss, false, 1)), Regressor::new);
    }

    /** Returns this trainer with the loss that some data's labels suggest, as the command does when it is given none. */
    public Trainer<Model> withLossFor(Dataset data) {
        return new Trainer<>(Guess.loss(recipe, data.table), Model::of);
    }

    /** Sets the L2 strength. The default is 1 over the total row weight, or 0 if there is an L1 penalty. */
    public Trainer<M> withL2(double l2) {
        return with(
                recipe.with(Recipe.L2, Checks.nonNegative("the penalty l2", l2)).without(Recipe.INVERSE_STRENGTH));
    }

    /** Sets the L2 strength as LIBLINEAR and scikit-learn do: l2 = 1 / (C · total row weight). */
    public Trainer<M> withC(double c) {
        return with(recipe.with(Recipe.INVERSE_STRENGTH, Checks.positive("the penalty's C", c))
                .without(Recipe.L2));
    }

    /** Sets the L1 strength, which makes weights exactly zero. The default is 0. */
    public Trainer<M> withL1(double l1) {
        return with(recipe.with(Recipe.L1, Checks.nonNegative("the penalty l1", l1)));
    }

    /**
     * Multiplies both strengths by a factor for one column of a table, or for one feature such as {@code region=north}. A factor of 0
     * leaves it unpenalised. The features of a LIBSVM file are named by their indices.
     */
    public Trainer<M> withPenaltyFactor(String column, double factor) {
        return with(recipe.with(Recipe.BY_COLUMN, recipe.get(Recipe.BY_COLUMN).withFactor(column, factor)));
    }

    /** Keeps the weights of one column or feature within bounds, which are in the units of the data and may be infinite. */
    public Trainer<M> withBounds(String column, double lower, double upper) {
        return with(recipe.with(Recipe.BY_COLUMN, recipe.get(Recipe.BY_COLUMN).withBounds(column, lower, upper)));
    }

    /**
     * Adds a constraint or a penalty of your own on a linear model's weights. Those of {@link Proximal} also go with L1. Under
     * standardisation a box stays in the units of the data, and any other term sees the scaled weights. It sees no intercepts,
     * and the weight of feature j for score c at {@code j * scores + c}. The certificate needs its value never to be
     * negative. Its {@code toString} stands for it in checkpoints and provenance, so that should give its settings.
     */
    public Trainer<M> withProximal(Proximal proximal) {
        return with(recipe.with(Recipe.CONSTRAINT, proximal));
    }

    /**
     * Sets whether the penalty acts on the weights of features scaled to unit variance, as in glmnet, so that a feature's
     * unit does not decide how much it is penalised. The model's weights stay in the units of the data. By default it does
     * not; a network always standardises.
     */
    public Trainer<M> withStandardization(boolean standardized) {
        return with(recipe.with(Recipe.STANDARDIZED, standardized));
    }

    /** Sets whether a linear model has intercepts. By default it has. */
    public Trainer<M> withIntercept(boolean intercept) {
        return with(recipe.with(Recipe.INTERCEPT, intercept));
    }

    /**
     * Makes the model a multilayer perceptron with hidden layers of these sizes; with none it is linear. A network
     * standardises its inputs and targets by itself, and stops when the loss on a held-back tenth of the rows no longer
     * improves. It has no certificate, and takes no L1 penalty or constraint. Its default L2 strength is at most
     * 0.001.
     */
    public Trainer<M> withHiddenLayers(int... sizes) {
        List<Integer> hidden = Arrays.stream(sizes).boxed().toList();
        for (int size : hidden) {
            if (size < 1) {
                throw new BadInputException("a hidden layer needs at least 1 unit, but the sizes are " + hidden);
            }
        }
        return with(recipe.with(Recipe.HIDDEN, hidden));
    }

    /**
     * Makes the model additive: a curve for each number and date, shrunken effects for each category, and the pairs of columns that the
     * data asks for. It chooses the smoothness of each, and proves the optimum for that choice. {@link #withC} scales all their variances.
     */
    public Trainer<M> withAdditiveTerms() {
        return with(recipe.with(Recipe.ADDITIVE, additive()));
    }

    /** Makes the model additive, with at most so many pairs. */
    public Trainer<M> withPairs(int most) {
        return with(recipe.with(Recipe.ADDITIVE, additive().withMostPairs(most)));
    }

    /**
     * Makes the model additive, with only the pairs that are named in this way. A name is a column's, or a part's such as {@code
     * date:hour}.
     */
    public Trainer<M> withPair(String first, String second) {
        return with(recipe.with(Recipe.ADDITIVE, additive().withPair(first, second)));
    }

    /** Makes the model additive, with a score that never falls as a column rises. Of two classes, the score speaks for the second. */
    public Trainer<M> withIncreasing(String column) {
        return with(recipe.with(Recipe.ADDITIVE, additive().withDirection(column, 1)));
    }

    /** Makes the model additive, with a score that never rises as a column does. */
    public Trainer<M> withDecreasing(String column) {
        return with(recipe.with(Recipe.ADDITIVE, additive().withDirection(column, -1)));
    }

    private Additive additive() {
        return Objects.requireNonNullElse(recipe.find(Recipe.ADDITIVE), Additive.FREE);
    }

    /**
     * Sets a listener that is told now and then what share is done of the work before the solver starts, such as the choice of
     * additive terms.
     */
    public Trainer<M> withPreparationListener(DoubleConsumer listener) {
        return with(recipe.with(Recipe.PREPARATION, listener));
    }

    /** Sets the activation of a network's hidden layers. The default is ReLU. */
    public Trainer<M> withActivation(Activation activation) {
        return with(recipe.with(Recipe.ACTIVATION, activation));
    }

    /** Multiplies the weight of each row by that of its class; classes that are not named have 1. */
    public Trainer<M> withClassWeights(Map<String, Double> weights) {
        weights.forEach((label, weight) -> Checks.positive("the weight of class '" + label + "'", weight));
        return with(recipe.with(Recipe.CLASS_WEIGHTS, new TreeMap<>(weights)).without(Recipe.BALANCED));
    }

    /** Weighs the classes so that each has the same total weight, and the sum over all rows stays as it was. */
    public Trainer<M> withBalancedClassWeights() {
        return with(recipe.without(Recipe.CLASS_WEIGHTS).with(Recipe.BALANCED, true));
    }

    /**
     * Asks for a {@link Model#coefficientTable}. That needs a linear model of at most 2,000 coefficients, a smooth loss, and
     * no penalty, so set {@code withL2(0)} too. A column that depends on others is left out, with the weight 0.
     */
    public Trainer<M> withStandardErrors() {
        return with(recipe.with(Recipe.STANDARD_ERRORS, true));
    }

    /** Names the level of a category against which a {@link Model#coefficientTable} measures the others. By default it is the first. */
    public Trainer<M> withReferenceLevel(String column, String level) {
        Map<String, String> references = new TreeMap<>(recipe.get(Recipe.REFERENCES));
        references.put(column, level);
        return with(recipe.with(Recipe.REFERENCES, references));
    }

    /**
     * Names the one of two classes that a threshold and metrics such as average precision are about. The order of the classes and
     * the sign of the score stay.
     */
    public Trainer<M> withPositiveClass(String label) {
        return with(recipe.with(Recipe.POSITIVE, label));
    }

    /** Predicts the positive class from this probability on. */
    public Trainer<M> withThreshold(double probability) {
        return withThreshold(Threshold.Goal.PROBABILITY, probability);
    }

    /** Chooses the threshold with the best F1 on out-of-fold predictions, which takes five more fits. */
    public Trainer<M> withThresholdForF1() {
        return withThreshold(Threshold.Goal.F1, 0);
    }

    /** Chooses the lowest threshold that has this precision on out-of-fold predictions. A fit is refused if none has. */
    public Trainer<M> withThresholdForPrecision(double precision) {
        return withThreshold(Threshold.Goal.PRECISION, precision);
    }

    /** Chooses the highest threshold that has this recall on out-of-fold predictions. */
    public Trainer<M> withThresholdForRecall(double recall) {
        return withThreshold(Threshold.Goal.RECALL, recall);
    }

    private Trainer<M> withThreshold(Threshold.Goal goal, double level) {
        return with(recipe.with(Recipe.THRESHOLD, new Threshold(goal, level)));
    }

    /**
     * Corrects the probabilities by Platt's scaling on out-of-fold predictions, which takes five more fits. That undoes class weights, and
     * gives probabilities to a loss that has none. The scores stay as they are.
     */
    public Trainer<M> withCalibration() {
        return with(recipe.with(Recipe.CALIBRATED, true));
    }

    /** Sets the solver, which carries the tolerance, budgets, seed, listeners and checkpoint. The default is auto. */
    public Trainer<M> withSolver(Solver solver) {
        return with(recipe.with(Recipe.SOLVER, solver));
    }

    /** Sets the number of threads, which never changes the model. The default is one for each processor. */
    public Trainer<M> withThreads(int threads) {
        if (threads < 1 || threads > 4096) {
            throw new BadInputException("threads must be from 1 to 4096, but is " + threads);
        }
        return with(recipe.with(Recipe.THREADS, threads));
    }

    /** Starts from an earlier model with the same classes, which saves passes when the problems are alike. */
    public Trainer<M> withWarmStart(Model earlier) {
        return with(recipe.with(Recipe.WARM_START, earlier.data));
    }

    /**
     * Trains a model. A run that ends short still gives its best model, so look at {@link Model#report}.
     *
     * @throws BadInputException if the data or the settings do not suit each other
     */
    public M fit(Dataset data) {
        return wrap.apply(Deciding.fit(recipe, data.table, true));
    }

    /**
     * Returns what {@link #fit} would minimise, for you to evaluate or to give to a solver. Close it afterwards.
     *
     * @throws BadInputException if the data or the settings do not suit each other
     */
    public TrainingObjective<M> objective(Dataset data) {
        return new OpenObjective<>(recipe, data.table, wrap);
    }

    private Trainer<M> with(Recipe changed) {
        return new Trainer<>(changed.checked(), wrap);
    }
}
