"""The subject: assignments and their derivations. It prints nothing and knows no student."""
