package dev.surestep.models.internal.loss;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The built-in losses by name. A loss with a setting is written as in {@code quantile=0.9}. */
public final class Losses {
    private static final List<Entry> ALL = List.of(
            plain(new LogisticLoss()),
            plain(new HingeLoss(1)),
            plain(new SquaredHingeLoss(1)),
            plain(new SquaredLoss()),
            plain(new AbsoluteLoss()),
            new Entry(new QuantileLoss(0.5), QuantileLoss::new),
            new Entry(new HuberLoss(1.35), HuberLoss::new),
            plain(new PoissonLoss()),
            plain(new GammaLoss()),
            new Entry(new TweedieLoss(1.5), TweedieLoss::new),
            plain(new BinomialLoss()));

    /** A loss as its bare name gives it and, if it has a setting, at any other value. */
    private record Entry(Loss standard, @Nullable DoubleFunction<Loss> withSetting) {
        String name() {
            return standard.name().split("=", 2)[0];
        }
    }

    private Losses() {}

    private static Entry plain(Loss loss) {
        return new Entry(loss, null);
    }

    /** Returns the names, without settings. */
    public static List<String> names() {
        return ALL.stream().map(Entry::name).toList();
    }

    /** Returns a loss by name; one for classes is that for two, until {@link Loss#forClasses} is called. */
    public static Loss named(String text) {
        String[] halves = text.split("=", 2);
        String name = halves[0].strip();
        int position = names().indexOf(name);
        if (position < 0) {
            throw new BadInputException("there is no loss '" + name + "'; " + Text.suggest(name, names()));
        }
        Entry entry = ALL.get(position);
        if (halves.length == 1) {
            return entry.standard();
        }
        DoubleFunction<Loss> withSetting = entry.withSetting();
        if (withSetting == null) {
            throw new BadInputException("the " + name + " loss has no setting, but is given '" + halves[1] + "'");
        }
        try {
            return withSetting.apply(new BigDecimal(halves[1].strip()).doubleValue());
        } catch (NumberFormatException e) {
            throw new BadInputException(
                    "the " + name + " loss takes a number, as in "
                            + entry.standard().name() + ", but is given '" + halves[1] + "'",
                    e);
        }
    }

    /** Returns the loss that a model file names, or null if no built-in one has that name and suits the model. */
    public static @Nullable Loss ofModel(String name, int classes, Link link) {
        try {
            Loss loss = named(name).forClasses(classes);
            return loss.classifies() == (classes > 0) && loss.link() == link ? loss : null;
        } catch (BadInputException unknown) {
            return null;
        }
    }
}
