"""From tokens to the words that enter the chart."""
