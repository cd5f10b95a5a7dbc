package dev.surestep.models.internal.read.input;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Hint;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Names the formats that are not read, by their first bytes, and says how to convert each. */
public final class UnreadFormats {
    private static final String WORKBOOK =
            "an Excel workbook that is old or has a password, or another spreadsheet; save it as CSV or XLSX, or convert it with "
                    + pandas("read_excel");

    /** A binary format shows several zero bytes this early. A stray one is reported with its line. */
    private static final int SIGNATURE = 300;

    private static final String NUMPY = "numpy.savetxt('table.csv', numpy.load(FILE)%s, delimiter=',')";

    private record Format(String description, List<String> starts) {
        Format(String description, String... starts) {
            this(description, List.of(starts));
        }
    }

    private static final List<Format> FORMATS = List.of(
            new Format(elsewhere("a Parquet file"), "PAR1\025"),
            new Format(convert("an Arrow or Feather file", pandas("read_feather")), "ARROW1\0", "FEA1\0"),
            new Format(convert("an ORC file", pandas("read_orc")), "ORC\0", "ORC\021", "ORC\n\006"),
            new Format(
                    convert(
                            "an Avro file",
                            "Spark: spark.read.format('avro').load(FILE).write.csv('table', header=True)"),
                    "Obj\001"),
            new Format(convert("a NumPy array", "Python: " + NUMPY.replace("%s", "")), "\223NUMPY"),
            new Format(
                    convert("a Python pickle", pandas("read_pickle")), "\200\002", "\200\003", "\200\004", "\200\005"),
            new Format(convert("an HDF5 file", pandas("read_hdf")), "\211HDF"),
            new Format(
                    convert("a MATLAB file", "MATLAB's writematrix or writetable"), "MATLAB 5.0 MAT", "MATLAB 7.3 MAT"),
            new Format(
                    convert("a file of R's data", "R: load or readRDS, then write.csv"),
                    "RDX2\n",
                    "RDX3\n",
                    "X\n\0\0\0"),
            new Format(convert("a Stata file", pandas("read_stata")), "<stata_dta>"),
            new Format(convert("an SPSS file", pandas("read_spss")), "$FL2", "$FL3"),
            new Format(
                    convert("a SAS file", pandas("read_sas")),
                    "\0".repeat(12) + "\302\352\201`",
                    "HEADER RECORD*******"),
            new Format(
                    "an SQLite database; name it as jdbc:sqlite:FILE, with a query such as 'select * from TABLE'",
                    "SQLite format 3\0"),
            new Format(
                    convert(
                            "a Matrix Market file",
                            "Python: scipy.io.mmread, then sklearn.datasets.dump_svmlight_file"),
                    "%%MatrixMarket"),
            new Format(WORKBOOK, "\320\317\021\340"),
            new Format("a PDF document; copy its table into a spreadsheet, and save that as CSV", "%PDF-"),
            new Format("a Git LFS pointer and not the data; fetch that with git lfs pull", "version https://git-lfs"),
            new Format("a model and not data; check the order of the arguments", "surestep model\n"));

    /** These are told by how their text begins, in lower case, so an option may overrule them. */
    private static final List<Format> TEXT_FORMATS = List.of(
            new Format(elsewhere("JSON"), "{\"", "{ \"", "[ {", "{\n", "{\r", "[{", "[[", "[\n", "[\r"),
            new Format(
                    "an HTML page; download the raw file, or convert its table with Python's pandas.read_html",
                    "<!doctype",
                    "<html"),
            new Format(convert("XML", pandas("read_xml")), "<?xml"));

    private UnreadFormats() {}

    /** Says what an input is, or returns null if it may be plain text. An option that names the format overrules JSON and markup. */
    public static @Nullable String describe(Input input, boolean isSaidToBeText) {
        if (input.isWorkbook()) {
            return elsewhere("an Excel workbook");
        }
        String start = new String(input.head(), StandardCharsets.ISO_8859_1);
        String known = find(start, FORMATS);
        if (known == null && start.lastIndexOf(0, SIGNATURE) > start.indexOf(0)) {
            return "not LIBSVM, CSV, TSV or ARFF text, or is in an encoding that " + Hint.ENCODING + " must name";
        }
        return known != null || isSaidToBeText
                ? known
                : find(
                        start.substring(0, Math.min(start.length(), SIGNATURE))
                                .strip()
                                .toLowerCase(Locale.ROOT),
                        TEXT_FORMATS);
    }

    /** Refuses the formats that are zip archives, by the name of their first file. */
    static void refuseZipped(String source, String entry) {
        if (entry.endsWith(".xml") || entry.endsWith(".rels") || entry.equals("mimetype")) {
            throw new BadInputException(source + ": it is " + WORKBOOK);
        }
        if (entry.endsWith(".npy")) {
            throw new BadInputException(source + ": it is "
                    + convert("an archive of NumPy arrays", "Python: " + NUMPY.replace("%s", "[NAME]")));
        }
    }

    private static @Nullable String find(String start, List<Format> formats) {
        for (Format format : formats) {
            if (format.starts.stream().anyMatch(start::startsWith)) {
                return format.description;
            }
        }
        return null;
    }

    private static String elsewhere(String what) {
        return what + ", which needs the module dev.surestep:toolkit-sources on the class path";
    }

    private static String convert(String what, String how) {
        return what + ", which is not read; convert it with " + how;
    }

    private static String pandas(String reader) {
        return "Python: pandas." + reader + "(FILE).to_csv('table.csv', index=False)";
    }
}
