; A folder holds files and folders by number, and a write to it is read back.
(declare-datatype Entry ((folder (entries (Array Int Entry))) (file (size Int))))
(declare-const root Entry) (declare-const k Int)
(assert (and ((_ is folder) root) ((_ is folder) (select (entries root) k)) (distinct (select (entries root) k) (select (entries root) 0))))
(check-sat)
(assert (distinct (file 3) (select (entries (folder (store (entries root) k (file 3)))) k)))
(check-sat)
