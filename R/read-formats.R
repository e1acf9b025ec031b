#' Accepted forms of data, and limits
#'
#' What [lc_read()] takes from files and [lc_data()] from R objects, what they refuse, and the
#' largest requests that the package accepts.
#'
#' @section Files:
#' * **Human Mortality Database (HMD)** text files, and those of databases with its layout: deaths,
#'   exposures, death rates, life tables and populations, in single or grouped ages and years.
#'   Give one, several, a folder or a zip. The title says what a file holds; failing that, `value`;
#'   failing that, the file's name. Files of several countries gain a `Region` from their titles.
#' * **Delimited text**, separated by commas, semicolons, tabs, bars or spaces, whatever the
#'   extension, and compressed with gzip or not.
#' * **Excel workbooks**, with the readxl package. Choose among several sheets with `sheet`.
#'
#' Text may be in UTF-8 or UTF-16, with or without a byte-order mark, or in Windows-1252, with any
#' line ending. Titles above the table, footnotes below it, empty rows, stray spaces, letter case
#' and the order of the rows do not matter. Numbers may have a decimal point or comma, and commas,
#' points, spaces or apostrophes between thousands. An empty field, `.`, `..`, `:`, `-`, `NA` and
#' `#N/A` are missing values.
#'
#' @section R objects:
#' * Data frames, tibbles (grouped or not) and data.tables, in any of the layouts below.
#' * `demogdata` objects of type `"mortality"`. A series not named after a sex is a `Region`.
#' * `StMoMoData` objects. Initial exposures become central ones, less half the deaths.
#' * A matrix whose row and column names are ages and years, either way round, with `value`.
#' * A list of matrices or data frames, each named after its measure (`deaths`, `Dxt`, `mx`), its
#'   sex, or both (`deaths_female`). Elements `ages` and `years` serve matrices without names.
#'
#' @section Layouts:
#' * **Long:** a row for each year and age, with a column for each measure, or for each sex
#'   (`Female`, `Male`, `Total`), or for both (`Deaths_Female`).
#' * **Stacked:** a row for each year, age and measure, with a column that names the measure, as
#'   `pivot_longer()` leaves it. Names of one or two capitals, such as `D` and `E`, may be countries
#'   and are not taken for measures.
#' * **Wide:** a row for each age and a column for each year, or the other way round. It may have
#'   columns of sexes and regions too, as the United Nations' tables do.
#'
#' Case, spaces and punctuation in names are ignored, and so are other columns. The usual names:
#'
#' | Column | Names |
#' | --- | --- |
#' | year | `Year`, `Period`, `Time` |
#' | age | `Age`, `Age group`, `x` |
#' | sex | `Sex`, `Gender`; values such as `female`, `F`, `women`, `both sexes` |
#' | region | `Region`, `Country`, `Location`, `State` |
#' | deaths | `Deaths`, `Dx`, `D` |
#' | exposures | `Exposures`, `Exposure`, `Ex`, `E`, `Person-years`, `Population` |
#' | death rates | `Rates`, `mx`, `M`, `Mortality` |
#' | probabilities of dying | `qx` |
#'
#' Ages may be written `0`, `<1`, `1-4`, `5 to 9 years`, `110+` or `85 and over`. Rows for all ages
#' or an unknown age are left out. A period such as `1950-1954` or `1868/71` is labelled by the
#' mean of its two ends.
#'
#' @section Measures:
#' * A table that does not say what its numbers are needs `value`. The one exception is a data
#'   frame of numbers below 1 with a column for each sex, as HMDHFDplus returns the HMD's rates,
#'   which is taken as rates with a message.
#' * A life table gives its `mx`. Its `dx` and `ex` are not taken for deaths and exposures.
#' * Probabilities of dying are converted to rates by inverting the life table's
#'   \eqn{q = n m / (1 + (n - a) m)}. The open group, whose probability is 1, takes its rate
#'   from the table's `ex`, or `lx` and `Lx`; failing those, from a curve through the younger ages.
#' * Populations on 1 January give approximate exposures: the mean of each year's and the next's.
#'   Where a territory changed, `1975-` ends the year 1974 and `1975+` starts the year 1975.
#'   HMDHFDplus's columns for a year's two ends, such as `Female1` and `Female2`, are averaged too.
#'
#' @section What is refused:
#' Each of these is an error of class `leecarter_error` that names the cause:
#' * a saved web page, such as the HMD's login page;
#' * data by birth cohort, by Lexis triangle, or by week, month or quarter;
#' * columns split in mid-number, and rows with too many or too few fields;
#' * sex coded only as numbers;
#' * rows for the same cell with different values;
#' * negative or infinite values, and text in a column of numbers;
#' * age groups that a spreadsheet has turned into dates;
#' * rates that look like they are per 1,000, and tables headed "per 1,000" or "in thousands";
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
#'
#' @name lc_formats
#' @seealso [lc_read()], [lc_data()]
NULL
