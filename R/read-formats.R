#' Accepted forms of data, and limits
#'
#' What [lc_read()] takes from files and [lc_data()] from R objects, what they refuse, and the
#' largest requests that the package accepts.
#'
#' @section Files:
#' * **Human Mortality Database (HMD)** text files, and those of databases with its layout, such as
#'   the Human Fertility Database. Give one, several, a folder or a zip. Files of several countries
#'   gain a `Region` from their titles.
#' * **Delimited text**, separated by commas, semicolons, tabs, bars or spaces, whatever the
#'   extension, and compressed or not. It may be in UTF-8, UTF-16, or the Windows code page for
#'   Western or Central Europe, Cyrillic, Japanese or Korean.
#' * **Excel workbooks**, with the readxl package.
#' * **R data files** (`.rds`, `.rda`, `.RData`) of any of the objects below. Nothing is put in your
#'   workspace. As with [load()], open only files that you trust.
#'
#' Numbers may have a decimal point or comma; commas, points, spaces or apostrophes between
#' thousands; and a flag after them, as in `700 p`. An empty field, `.`, `..`, `:`, `-`, `NA`,
#' `#N/A` and `Suppressed` are missing values; `dash = "zero"` reads `-` as 0.
#'
#' @section R objects:
#' * Data frames, tibbles (grouped or not) and data.tables.
#' * `demogdata` objects. A series not named after a sex is a `Region`.
#' * `StMoMoData` objects. Initial exposures become central ones by subtracting half the deaths.
#' * A matrix whose row and column names are ages and years, either way round, with `value`.
#' * A list of these, each named after its measure (`deaths`, `Dxt`, `mx`), its sex, both, its year
#'   or its country. If the matrices have no row and column names, add the elements `ages` and
#'   `years`.
#'
#' @section Layouts:
#' Each number needs a year, an age and a measure, and may have a sex and a region. They can stand:
#' * in a column, where a label may be given only in the first row of its group, or be packed with
#'   others, as in `sex,age,geo`;
#' * in a header of one or several rows, where a head spans the columns to its right;
#' * in headings above groups of rows, or above blocks that repeat the header (not the age);
#' * in the title, the sheet's name or the file's name (not the region, and the age only in a
#'   title line of its own).
#'
#' Titles, footers, legends, empty rows and columns of flags are set aside. So are totals over ages,
#' subtotals such as 0-4 beside 0 and 1-4, and rows of unknown age or age 999. Where rows or columns
#' differ in something else, such as the cause of death, their total is kept; if a file has none,
#' those labels become the `Region`. A region takes its name rather than its code.
#'
#' Heads and labels are known in the main European languages, Japanese and Korean, and by the usual
#' codes. Case, accents and punctuation are ignored. `columns` explains any other word, and
#' `system.file("extdata", "vocabulary.txt", package = "leecarter")` lists them all. For instance:
#'
#' | Meaning | Words |
#' | --- | --- |
#' | year | `Year`, `Period`, `Time` |
#' | age | `Age`, `Age group`, `x` |
#' | sex | `Sex`, `Gender`; labels such as `female`, `F`, `women`, `both sexes` |
#' | region | `Region`, `Country`, `Location`, `State` |
#' | deaths | `Deaths`, `Dx`, `D` |
#' | exposures | `Exposures`, `Ex`, `E`, `Person-years`, `Population` |
#' | death rates | `Rates`, `mx`, `M`, `Mortality` |
#' | probabilities of dying | `qx`, `Probability of death` |
#' | fertility | `Births`, `ASFR`, `Fertility` |
#'
#' An age is one or two numbers with any words around them: `0`, `<1`, `5 to 9 years`, `Y_GE85`,
#' `100 ans ou plus`. A period such as `1950-1954` or `1868/71` is labelled by the mean of its ends,
#' which may also stand in columns `Year1` and `Year2`. A date stands for its year; in a workbook
#' that takes a column of three or more, a year apart.
#'
#' @section Measures:
#' * A table that does not say what its numbers are needs `value`. The one exception is a data
#'   frame of numbers below 1 with a column for each sex, as HMDHFDplus returns the HMD's rates.
#' * A stated unit is converted: thousands, percent, per 1,000 and so on. The United Nations' CSV
#'   files are known by their columns to be in thousands. `scale` gives or overrides a unit.
#' * A life table gives its `mx`, or else `qx`, `px` or `lx`. Its `dx` and `ex`, and the commutation
#'   columns `Dx`, `Nx` and `Mx`, are not taken for counts or rates. A "mortality rate" that the
#'   table's `lx` shows to be `qx` is read as that. Beside `qy` or `ly` for women, `qx` and `lx`
#'   are men's. Exposures headed "initial" lose half of their table's deaths, as StMoMo's do.
#' * Probabilities of dying are converted to rates by inverting the life table's
#'   \eqn{q = n m / (1 + (n - a) m)}. The open group, whose probability is 1, takes its rate
#'   from the table's `ex`, or `lx` and `Lx`; failing those, from a curve through the younger ages.
#'   Probabilities at ages such as 55, 65 and 75 are of single ages if they are too low for groups.
#' * Populations of 1 January or 31 December give approximate exposures: the mean of a year's two
#'   ends. An undated table of populations is taken as of 1 January, and an undated column or list
#'   element named `Population` as of mid-year. Beside deaths and rates, the exposure is deaths over
#'   rates, unless a rate has only one or two digits and the population gives the same. Of several
#'   counts in a year, such as `2020Q1` to `2020Q4`, `value = "population"` keeps the first. Where
#'   a territory changed, `1975-` ends the year 1974 and `1975+` starts 1975.
#' * Rates that imply an impossible life expectancy, and counts too small and fractional to be
#'   persons, get a warning of class `leecarter_scale`. Counts in thousands of a very large
#'   population can pass for those of a small one.
#'
#' @section What is refused:
#' Each of these is an error of class `leecarter_error` that names the cause and a remedy:
#' * other formats, such as a saved web page, PDF, JSON, PC-Axis, OpenDocument or Stata;
#' * data by birth cohort, by Lexis triangle, or by week, month or quarter;
#' * columns split in mid-number, and rows with too many or too few fields;
#' * sex coded only as numbers, or as V and M, without `columns`;
#' * rows for the same cell with different values;
#' * negative or infinite values, and text in a column of numbers;
#' * age groups that a spreadsheet has turned into dates, without `ages`;
#' * rates or probabilities far above 1, without a unit or `scale`;
#' * ages that are not whole numbers;
#' * deaths and exposures of different populations, years or ages, or on different scales;
#' * numbers that all read with either decimal mark, such as `1.234`, without `decimal`.
#'
#' @section Limits:
#' A request beyond a limit is refused before the memory for it is allocated.
#'
#' | What | At most |
#' | --- | --- |
#' | size of a file, or of all unpacked from a zip or folder | `r limits$file_bytes / 1024^2` MB |
#' | files read from one folder or zip | `r big_number(most_files)` |
#' | extent of a nearly empty sheet | `r big_number(most_sheet_cells)` cells |
#' | different ages | `r big_number(limits$ages)` |
#' | different years | `r big_number(limits$years)` |
#' | years ahead, `h` | `r big_number(limits$h)` |
#' | simulated paths, `nsim` | `r big_number(limits$nsim)` |
#' | bootstrap replicates | `r big_number(limits$replicates)` |
#' | cells from `simulate()`: ages x years x paths | `r big_number(limits$simulated_cells)` |
#' | rows from `lc_paths()` | `r big_number(limits$path_rows)` |
#'
#' @name lc_formats
#' @seealso [lc_read()], [lc_data()]
NULL
