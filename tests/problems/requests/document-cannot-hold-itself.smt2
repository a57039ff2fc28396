; No folder is among its own entries.
(declare-datatype Entry ((folder (entries (Array Int Entry))) (file (size Int))))
(declare-const root Entry)
(assert (and ((_ is folder) root) (= root (select (entries root) 7))))
(check-sat)
