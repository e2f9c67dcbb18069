record r { a :: nat, a :: int }
