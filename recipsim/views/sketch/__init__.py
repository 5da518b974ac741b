"""The plant in elevation, as plain lines and words. The app and Matplotlib both draw from them."""
