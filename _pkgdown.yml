destination: site
template:
  bootstrap: 5

reference:
  - title: Data
    contents: [lc_read, lc_data, lc_formats, lc_close, lc_shocks, denmark]
  - title: Models
    contents:
      - lee_carter
      - lc_anchored
      - lc_adaptive
      - lee_miller
      - booth_maindonald_smith
      - renshaw_haberman
      - cairns_blake_dowd
      - age_period_cohort
      - plat
      - lc_gapc
      - hyndman_ullah
      - camarda_basellini
      - li_lee
      - lc_borrow
      - lc_baseline
      - lc_model
  - title: Working with a fit
    contents:
      - leecarter_fit
      - summary.leecarter_fit
      - fitted.leecarter_fit
      - logLik.leecarter_fit
      - tidy.leecarter_fit
      - lc_bootstrap
      - predict.leecarter_fit
      - update.leecarter_fit
      - confint.leecarter_fit
      - leecarter_methods
  - title: Forecasts
    contents:
      - forecast.leecarter_fit
      - lc_index_models
      - simulate.leecarter_fit
      - lc_residual_uncertainty
      - lc_plausibility
  - title: Life tables
    contents: [lc_life_table, lc_life_expectancy, lc_improvement, lc_write]
  - title: Values and risk
    contents:
      - lc_annuity
      - lc_insurance
      - lc_portfolio
      - summary.leecarter_portfolio
      - lc_paths
      - lc_scenario
  - title: Fertility and population
    contents:
      - lee_fertility
      - fitted.leecarter_fertility_fit
      - forecast.leecarter_fertility_fit
      - as.data.frame.leecarter_fertility_forecast
      - lc_tfr
      - lc_migration
      - lc_project
      - lc_leslie
      - simulate.leecarter_projection
      - accuracy.leecarter_fertility_forecast
      - plot.leecarter_fertility_fit
      - plot.leecarter_projection
  - title: Evaluation
    contents: [lc_compare, accuracy.leecarter_forecast, lc_backtest]
  - title: Plots
    contents:
      - lc_plot_data
      - plot.leecarter_fit
      - plot.leecarter_forecast
      - lc_plot_forecasts
      - plot.leecarter_portfolio
      - plot.leecarter_improvement
      - lc_animate
      - lc_explore

articles:
  - title: Guides
    navbar: ~
    contents: [leecarter, actuaries, pensions, limited-data, peers, own-model]
  - title: Courses and papers
    navbar: Courses and papers
    contents: [lecture, summer-school, population, france]
