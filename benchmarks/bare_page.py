"""The peer for the slider benchmark: a slider and two charts, with nothing else."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.title("Bare page")
share = st.slider("Share", 0.0, 100.0, 44.3, 0.1)
x = np.linspace(0, 1, 100)
st.plotly_chart(go.Figure(go.Bar(x=["A", "B", "C"], y=[share, 50, 100 - share]), {"height": 280}))
st.plotly_chart(go.Figure(go.Scatter(x=x, y=x * share / (1 + x * share)), {"height": 280}))
