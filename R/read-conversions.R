# Life-table conversions that reading and pooling need. Matrices are ages by years.

qx_to_rates <- function(qx, ages, sex) {
  rates <- core_value(rs_qx_to_rates(list(ages = ages, sex = sex), qx + 0))
  dimnames(rates) <- dimnames(qx)
  rates
}

# `breaks` are the lower bounds of the new groups, the last of which is open.
pool_rates <- function(rates, ages, sex, breaks) {
  core_value(rs_pool_rates(list(ages = ages, sex = sex), rates + 0, match(breaks, ages)))
}
