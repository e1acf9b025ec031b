#' Mortality in Denmark, 1974-2012
#'
#' Deaths, person-years of exposure and death rates of Danish females and males, by calendar year
#' and single year of age.
#'
#' @format A standard frame (see [lc_data()]) with 7,800 rows:
#' \describe{
#'   \item{`Year`}{1974 to 2012.}
#'   \item{`Age`}{0 to 99.}
#'   \item{`OpenInterval`}{`TRUE` at age 99, which stands for 99 and over.}
#'   \item{`Sex`}{`"Female"` or `"Male"`.}
#'   \item{`Deaths`}{The number of deaths.}
#'   \item{`Exposures`}{Person-years at risk.}
#'   \item{`Rates`}{`Deaths / Exposures`.}
#' }
#' @source Statistics Denmark's figures, as tabulated in the data set `M.dk` of the Epi package by
#'   Bendix Carstensen, Martyn Plummer, Esa Laara and Michael Hills.
#' @examples
#' head(denmark)
#' men <- lc_data(denmark, sex = "male", years = 2012)
#' plot(Rates ~ Age, data = men[men$Deaths > 0, ], log = "y")
"denmark"
