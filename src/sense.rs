//! A model that maximises is solved as the minimisation of its negative. Each public method mirrors what goes in and
//! what comes out, so that everything between them deals in costs alone.

/// A result whose totals can change between costs and gains.
pub trait Mirror {
    fn mirror(&mut self);

    /// Mirrored, if the model maximises.
    fn in_sense(mut self, maximises: bool) -> Self
    where
        Self: Sized,
    {
        if maximises {
            self.mirror();
        }
        self
    }
}

impl Mirror for f64 {
    fn mirror(&mut self) {
        // Unlike a negation, this leaves 0 without a sign.
        *self = 0.0 - *self;
    }
}

impl<T: Mirror> Mirror for Option<T> {
    fn mirror(&mut self) {
        self.iter_mut().for_each(T::mirror);
    }
}

impl<T: Mirror> Mirror for Vec<T> {
    fn mirror(&mut self) {
        self.iter_mut().for_each(T::mirror);
    }
}

impl<T: Mirror, E> Mirror for Result<T, E> {
    fn mirror(&mut self) {
        self.iter_mut().for_each(T::mirror);
    }
}
